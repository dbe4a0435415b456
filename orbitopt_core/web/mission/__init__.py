"""A mission: transfers that each start where the one before ends."""
