"""What the command line and the library share: options in, named results out."""
