"""Readings out of files and pasted text. What is not certain is asked, never guessed."""
