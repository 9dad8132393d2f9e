"""Stage 3: grids to tables. Which one each is, where its header is, and its rows of data."""
