"""Improves parts and machines together against the true cost."""
