"""Immutable rows: Data Blocks, the filters that prune them, and the file of evicted columns."""
