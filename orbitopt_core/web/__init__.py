"""The dashboard: its app factory, and what its pages share."""
