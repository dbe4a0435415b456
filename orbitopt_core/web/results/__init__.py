"""What the pages show of an answer."""
