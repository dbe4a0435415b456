"""Orbits, frames, time scales and the Sun."""
