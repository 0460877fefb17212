"""The Inspect screen: from readings to a verdict."""
