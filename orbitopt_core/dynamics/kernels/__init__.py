"""Compiled code on bare arrays: the flow, its integrator, and linear algebra."""
