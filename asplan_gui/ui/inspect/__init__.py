"""The Inspect place: from readings to a verdict."""
