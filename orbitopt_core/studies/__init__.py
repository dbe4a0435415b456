"""Whole tasks, from a problem to solutions: solve, search, sweep, lessons."""
