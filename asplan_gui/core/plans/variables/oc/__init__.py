"""Operating characteristics: how often a plan accepts, and how much it measures."""
