"""Equations as LaTeX, for reading. What is long is abridged."""
