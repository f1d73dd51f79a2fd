"""Equations whose rows tie each term to a few others at fixed lags."""
