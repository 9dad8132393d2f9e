"""Turns a request into a plant and the arguments of a plan, or says what is wrong with it."""
