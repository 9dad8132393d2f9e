"""The cheapest routes for a given placement: a linear program for each period."""
