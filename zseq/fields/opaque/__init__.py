"""Expressions such as pi, cos(theta) and 2^k, taken as parameters where a theorem says that they are unrelated."""
