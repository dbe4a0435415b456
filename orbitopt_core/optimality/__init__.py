"""Jacobi fields, δ, the three conditions and the verdict."""
