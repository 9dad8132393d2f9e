"""Stage 3: follows a recipe from grids to a plant. It knows no heading, and guesses nothing.

Where the rows hold something that the recipe does not provide for, it stops and asks.
`assembly` is the way in.
"""
