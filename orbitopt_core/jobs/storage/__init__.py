"""Where results and the ledger are kept, and under which keys."""
