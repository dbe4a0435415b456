"""The lesson's words and mathematics."""
