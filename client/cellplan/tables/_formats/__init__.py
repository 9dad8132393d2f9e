"""Turns text files, workbooks and rows from Python into grids."""
