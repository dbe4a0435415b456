"""The form and the views of a sweep."""
