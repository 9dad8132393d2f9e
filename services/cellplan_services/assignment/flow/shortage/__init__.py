"""For a plant that cannot meet its demand: what to make, and what is in the way."""
