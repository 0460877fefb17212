"""The Records screen: finding past lots, and keeping them safe."""
