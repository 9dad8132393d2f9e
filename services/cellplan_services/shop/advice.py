"""Advice that follows from the routings alone."""

from collections.abc import Iterator

from cellplan.v1.common_pb2 import Notice
from cellplan_services.shop.shop import Shop, pick
from cellplan_services.wording import listed

_NEARLY_ALL = 0.9
_FEWEST_PARTS = 10  # Below this, a machine that all parts visit says little.


def suggest_sharing(shop: Shop) -> Iterator[Notice]:
    parts = len(shop.parts)
    popular = pick(shop.machines, shop.visits.sum(axis=0) >= _NEARLY_ALL * parts)
    if popular and parts >= _FEWEST_PARTS:
        yield Notice(
            code="suggest_shared",
            message=f"Nearly every part visits {listed(popular)}. If such a machine serves all "
            'cells from outside them, give it the kind "shared".',
        )
