"""Checks what a request gives, reads it into arrays, and chooses the method."""
