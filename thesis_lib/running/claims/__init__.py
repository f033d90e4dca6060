"""``thesis-lib claims``: the claims' tests alone, on everybody, with no notebook."""
