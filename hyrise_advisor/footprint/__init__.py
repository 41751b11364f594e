"""Encodings, indexes, filters and tiers: their sizes, their prices, and the search for them."""
