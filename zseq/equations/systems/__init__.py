"""Several sequences at fixed lags, solved as one by interleaving them."""
