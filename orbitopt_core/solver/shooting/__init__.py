"""Shooting on the exact flow, and the homotopies that lead to it."""
