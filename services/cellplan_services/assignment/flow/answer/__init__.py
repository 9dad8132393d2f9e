"""Puts a flow plan in the caller's names, and judges it."""
