"""The Design place: from a requirement or a set of constants to a plan."""
