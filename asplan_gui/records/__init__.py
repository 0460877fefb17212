"""The log of lots, in SQLite. Rows are only ever added."""
