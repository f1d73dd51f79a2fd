"""The laws of long rows that reduce to fixed lags."""
