"""Lead time and work in progress, from a simulation of a plan's routes.

events       the kernel, which takes lots through the stations
experiment   runs one period for long enough, and gives each stop's wait with its error
coverage     which pieces get a figure
floor_times  all periods of a plan, and the means over any of its pieces
floors       the plan, today and staying put
"""
