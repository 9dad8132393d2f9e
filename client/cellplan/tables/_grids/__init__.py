"""Stage 1: files, sheets and rows from Python to grids of values, with nothing understood yet."""
