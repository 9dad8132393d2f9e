"""Stage 1: files to bytes, and bytes to text."""
