"""The application logic, free of Qt, shared by the window, the command line and the library."""
