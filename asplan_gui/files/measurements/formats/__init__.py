"""A reader for each format. Each gives sheets of cells, with their places in the file."""
