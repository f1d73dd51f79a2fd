"""Rows with polynomial coefficients over QQ, passed in integers over one common denominator."""
