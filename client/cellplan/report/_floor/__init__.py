"""The picture of the floor: today beside the plan, period by period."""

from cellplan.report._floor.picture import floor_view

__all__ = ["floor_view"]
