"""Reads each of a plant's tables, and joins them."""
