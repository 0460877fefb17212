"""From a lot's readings to its verdict, and the reasons to look at them again."""
