"""Scenarios: an export, a planner's choices, and the plant that comes of the two.

operations  what each call does
changes     a request to the new files, picture and choices
tables      files and choices to the plant as read, in a process of its own
assessment  that plant, with the typed values and the edits, to all that a scenario says of itself
layouts     a plan's layout or today's, with the drags made
evaluation  what the solver says of a layout, for a page to draw
"""
