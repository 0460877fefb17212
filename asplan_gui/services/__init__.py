"""The jobs, each once and without Qt, for the window, the command line and the library."""
