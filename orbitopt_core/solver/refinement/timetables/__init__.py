"""Transfers whose switches are set in time, and held to limits on burns."""
