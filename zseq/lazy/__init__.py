"""Bi-infinite vectors and matrices, and the memo and checkpoints behind them."""
