"""Stage 4: a table's columns to numbers, times and periods."""
