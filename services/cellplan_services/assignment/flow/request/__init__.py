"""Turns a checked plant, and any routes that come with it, into a flow problem."""
