"""The immutable result, units out; its tables and files."""
