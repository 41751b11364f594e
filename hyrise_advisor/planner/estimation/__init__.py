"""How many rows each step of a plan yields, and which rows of the tables those are."""
