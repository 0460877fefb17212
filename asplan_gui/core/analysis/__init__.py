"""What follows from a plan's curves, or from a run of lots."""
