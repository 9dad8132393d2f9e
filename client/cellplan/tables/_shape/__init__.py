"""Finds the table in a grid, and reads its columns as names, numbers and periods."""
