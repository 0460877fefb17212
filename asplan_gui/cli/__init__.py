"""The command line. Only `window` leads to Qt."""
