"""Plots: described as plain figures, then drawn, read out and exported in one way."""
