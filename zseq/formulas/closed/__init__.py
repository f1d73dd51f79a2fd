"""A term as a formula in its index."""
