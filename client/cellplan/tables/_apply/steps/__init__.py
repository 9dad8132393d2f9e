"""Carries out a recipe's steps. Each function gives the table its next frame."""
