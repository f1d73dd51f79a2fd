"""`guess`: from some terms to a recurrence that fits them."""
