"""Equations whose rows have no fixed length: sums over terms, and scaled indices."""
