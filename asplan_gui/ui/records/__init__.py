"""The Records place: finding past lots, and keeping them safe."""
