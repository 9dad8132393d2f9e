"""Stage 2: proposes a recipe for grids. This is the only place that guesses.

Headings are hints, and the values are the evidence. A `Draft` is a recipe in the making, with a
`Sample` of the rows as the recipe so far makes them. Each stage is a function that adds to a draft,
or raises a doubt where the values leave more than one reading. `proposal` lists the stages.
"""
