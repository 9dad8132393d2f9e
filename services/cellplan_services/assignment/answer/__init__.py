"""The parts of a plan's message that are the same for both methods."""
