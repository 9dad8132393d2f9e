"""Stage one: part families."""
