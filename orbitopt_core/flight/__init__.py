"""Flying a transfer: feedback guidance, replanning and dispersions."""
