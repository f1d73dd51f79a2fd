"""The grammar of sums and products."""
