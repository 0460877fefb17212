"""Plans by attributes: items pass or fail, and the failures are counted."""
