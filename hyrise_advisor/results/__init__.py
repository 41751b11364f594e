"""What the jobs return and the reports show."""
