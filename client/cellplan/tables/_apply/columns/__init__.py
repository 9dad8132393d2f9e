"""A table's columns as numbers, times and periods."""
