"""From a sequence to a statement about it."""
