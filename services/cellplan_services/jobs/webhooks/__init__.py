"""Tells the operator's receiver of each job's end, as Standard Webhooks lays down."""
