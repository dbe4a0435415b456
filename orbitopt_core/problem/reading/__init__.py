"""From files, forms and links to a checked problem, and back."""
