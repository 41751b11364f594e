"""Data files, read with DuckDB. It reads and counts; it never runs a query of the workload."""
