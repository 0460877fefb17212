"""The computer around the program: its disk, its folders, its log and its one window."""
