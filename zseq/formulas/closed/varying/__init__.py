"""Closed forms for polynomial coefficients: hypergeometric terms, their interleavings, and nested sums."""
