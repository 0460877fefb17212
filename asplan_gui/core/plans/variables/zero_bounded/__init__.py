"""Plans for characteristics that cannot go below zero. Their risks are simulated."""
