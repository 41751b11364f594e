"""A physical design advisor for in-memory tables."""
