"""Stage two: machine placement, refinement and pricing."""
