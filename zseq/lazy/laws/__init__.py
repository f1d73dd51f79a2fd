"""Laws: the equations that a sequence is known to satisfy, and where."""
