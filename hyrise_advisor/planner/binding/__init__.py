"""Resolves the names in a syntax tree and turns it into a logical statement."""
