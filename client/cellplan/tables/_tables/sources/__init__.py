"""The files and sheets that there are, and which table each is. `opening` is the way in."""
