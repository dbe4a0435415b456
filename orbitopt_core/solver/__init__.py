"""From a problem to an extremal: shooting, continuation and descent."""
