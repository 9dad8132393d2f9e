"""Each part's operations, with their machines and minutes. `table` is the way in."""
