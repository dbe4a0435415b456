"""Dragging an input, and watching the answer follow."""
