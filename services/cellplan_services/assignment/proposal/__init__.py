"""Proposes cells from the routings alone, by production flow analysis. `calls` is the way in:

picture      all periods as one, with `working_hours` and copies where the plant gives none
affinity     how strongly the orders tie machines together, and how strongly chance would
grouping     the machines in so many cells, by the kernel in `annealing`
sharing      the machines that serve all cells
copies       where spare copies stand, and which duplicates help most
designer     makes each design
design       a layout, routed by the flow method, and its figures
analysis     the chosen design's parts, cells and periods; `obstacles` to finishing in one cell
verdict      whether cells help, and the `reasons` in words
"""
