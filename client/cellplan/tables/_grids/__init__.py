"""Stage 2: text, sheets and rows from Python to grids of values."""
