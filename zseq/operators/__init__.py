"""Shift and differential operators with polynomial coefficients, and their closure: plain algebra."""
