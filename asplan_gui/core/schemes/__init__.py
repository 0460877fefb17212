"""Which plan a lot gets: a standard's tables, and switching by the lots before it."""
