"""Far terms of rows with polynomial coefficients over a finite field or Zmod(m), in about √n operations."""
