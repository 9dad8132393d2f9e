"""Searches for the placement whose cheapest routes cost least."""
