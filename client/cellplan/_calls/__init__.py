"""What one call of a planner does, sync or async: its clock, its requests and its answer."""
