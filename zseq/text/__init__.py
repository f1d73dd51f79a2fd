"""From text or SymPy to a `Statement`. Nothing here solves."""
