"""The commands' results on the terminal, for people."""
