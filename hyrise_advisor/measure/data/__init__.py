"""Seeded data and parameters that honour a schema and its workload."""
