"""What people paste around and into a formula: titles, credits, markup, turns of phrase and slips."""
