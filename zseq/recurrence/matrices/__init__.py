"""Adj, P, Sol and Spl, by columns and by rows."""
