"""From a generating function to the differential equation that it satisfies, and so to the law of its terms."""
