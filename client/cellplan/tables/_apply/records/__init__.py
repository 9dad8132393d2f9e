"""Reads the demand, and the tables of periods, machines, parts and the floor."""
