"""What the user asks: orbits, spacecraft, checks, units in."""
