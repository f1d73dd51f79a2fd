"""How a sequence grows, far to the right or to the left."""
