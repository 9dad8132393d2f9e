"""Puts the stages together to read a plant, asks where readings differ, and writes clean tables."""
