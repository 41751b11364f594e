"""Turns a logical statement into a plan that reads each column as late as it can."""
