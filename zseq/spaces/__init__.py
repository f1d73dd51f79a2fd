"""Subspaces of sequences, twists and friezes."""
