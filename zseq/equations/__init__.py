"""Equations as people write them: text and SymPy input, singular rows, guessing, generating functions."""
