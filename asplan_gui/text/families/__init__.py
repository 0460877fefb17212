"""The words that differ between plan families, a module for each."""
