"""Analyses of a plan's curves, and of a run of lots."""
