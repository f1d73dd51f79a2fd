"""What the evaluation of sums and products needs: a budget, divisors, and jumps."""
