"""Picking the final longitude when the problem leaves it open."""
