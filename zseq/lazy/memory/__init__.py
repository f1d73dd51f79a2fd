"""What is remembered of a sequence: the memo, and walks with their checkpoints."""
