"""Relational operators. Each takes and gives frames."""
