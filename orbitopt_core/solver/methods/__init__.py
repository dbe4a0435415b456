"""Whole methods, made of shooting and descent."""
