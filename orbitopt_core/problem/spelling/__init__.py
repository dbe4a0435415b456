"""Numbers, units and dates as people write them, and the wording of their mistakes."""
