"""Departure orbits from other tools' files, one format a module."""
