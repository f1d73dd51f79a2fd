"""Proofs of identities: each side becomes a sequence with a law, and the law of their difference decides."""
