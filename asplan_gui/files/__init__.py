"""The formats of the files that users keep."""
