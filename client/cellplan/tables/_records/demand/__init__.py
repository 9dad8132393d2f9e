"""The pieces of each part in each period. `table` is the way in."""
