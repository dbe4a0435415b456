"""Work done in the background: the result store, the queue and the workers."""
