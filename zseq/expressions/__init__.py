"""Trees and statements: their values, and what kind of function of n they are. Nothing here reads text."""
