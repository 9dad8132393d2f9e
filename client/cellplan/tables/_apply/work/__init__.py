"""Reads routings and work lists: from rows to orders, and on to the routes that they took."""
