"""From a `Statement` to its solutions."""
