"""Reads saved plans, through the same stages."""
