"""What a sweep varies, and over which values. `studies/sweep.py` solves it."""
