"""The files that a solution is saved as."""
