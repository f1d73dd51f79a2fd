"""Parameters and irrational constants in text."""
