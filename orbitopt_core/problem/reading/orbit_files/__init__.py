"""Orbits from other tools' files: which format, which object, and its state."""
