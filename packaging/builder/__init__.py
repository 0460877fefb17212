"""The steps that make the installers."""
