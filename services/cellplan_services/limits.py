"""The most that one request may ask for. Together they bound its memory."""

PARTS = 100_000
MACHINES = 2_000
PERIODS = 260
CELLS = 100
OPERATIONS = 2_000_000
PARTS_BY_PERIODS = 3_000_000
PARTS_BY_CELLS = 3_000_000
MACHINES_BY_CELLS_BY_PERIODS = 400_000
# Space and change limits join all machine types into one integer program, which at greater sizes
# takes too long to find even a first placement.
JOINED_MACHINES_BY_CELLS_BY_PERIODS = 60_000

# The flow method follows every operation. A routing step is one of its alternatives.
FLOW_STEPS_OF_A_PART = 500
FLOW_MACHINES_BY_CELLS = 10_000
FLOW_STEPS_BY_PERIODS = 3_000_000
FLOW_STEPS_BY_PERIODS_BY_CELLS = 40_000_000

NAME_LENGTH = 200
NUMBER = 1e12
COPIES = 100_000

POPULATION = 1_000
GENERATIONS = 10_000
POPULATION_BY_CELLS_BY_MACHINES = 20_000_000
EFFORT = 1_000
DUPLICATES = 20
DRAWS = 1_000
