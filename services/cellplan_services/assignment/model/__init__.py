"""What both methods plan on: the floor, the fleet, and the means to solve for a placement."""
