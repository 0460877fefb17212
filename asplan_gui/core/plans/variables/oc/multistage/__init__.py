"""Curves for any number of stages, by a recursion that serves every quality at once."""
