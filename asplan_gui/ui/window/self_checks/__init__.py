"""The checks of the self-test, in a module for each subject."""
