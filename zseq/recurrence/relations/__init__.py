"""Products and factors of recurrences, and the decisions that compare them."""
