"""What `symbolic/generate.py` writes: the built-in kernels, and a file for each other term."""
