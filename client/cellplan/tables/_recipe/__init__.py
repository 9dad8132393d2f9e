"""The recipe: plain data that says all there is to know about reading a table."""
