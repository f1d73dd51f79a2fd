"""The border with SymPy's domains: as fields, as text and in pickles."""
