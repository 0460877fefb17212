"""Gauges that are read through a port, and not as keys."""
