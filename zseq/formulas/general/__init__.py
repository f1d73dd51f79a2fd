"""Formulas that come from an equation: general solutions, and solutions that have no law."""
