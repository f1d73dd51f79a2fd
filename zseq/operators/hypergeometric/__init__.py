"""Polynomial, rational and hypergeometric solutions of a `ShiftOperator`, over ℚ and over number fields."""
