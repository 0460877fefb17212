"""The Design screen: from a requirement or a set of constants to a plan."""
