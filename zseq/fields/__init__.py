"""Fields, and finite linear algebra over them."""
