"""Algebraic numbers: exact arithmetic in number fields that lie in ℂ, written in the generators that made them."""
