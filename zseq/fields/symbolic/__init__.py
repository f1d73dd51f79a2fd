"""The field `Symbolic`: rational functions of parameters over a number field, on FLINT."""
