"""The search for an algebraic or elementary solution of a differential equation over QQ."""
