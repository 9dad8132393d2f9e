"""Searches for the placement whose cheapest routes cost least.

search       runs `rounds` of anneals from `initial` placements, first on `coarse` problems
annealer     one thread's anneals, of two kinds, which are kernels that change a `placement`:
relocating   moves copies (`units`) that keep their work
rerouting    makes `proposals`, weighs them by `screening` and `estimates`, and solves the best
"""
