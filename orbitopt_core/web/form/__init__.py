"""The form in which a problem is typed."""
