"""Periods and preperiods, by factoring and jumping."""
