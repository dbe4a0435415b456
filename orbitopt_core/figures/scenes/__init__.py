"""Figures in space."""
