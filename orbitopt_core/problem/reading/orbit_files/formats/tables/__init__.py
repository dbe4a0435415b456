"""Records with named values: CSV and its kin, reports, and JSON."""
