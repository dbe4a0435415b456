"""Fuel-optimal multi-burn orbit transfers, with a certificate of local optimality."""
