"""Friezes as they are printed: staggered rows of text."""
