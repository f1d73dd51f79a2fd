"""Sequences that are given by a generating function."""
