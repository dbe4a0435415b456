"""What the server refuses before a page sees it."""
