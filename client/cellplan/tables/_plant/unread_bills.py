"""Knows a bill of material by its values, where its name and its headings say nothing."""

import itertools
from collections.abc import Collection

from cellplan._wording import quoted
from cellplan.tables._questions import answer, ask
from cellplan.tables._schemas import BOM
from cellplan.tables._spelling.headings import says
from cellplan.tables._spelling.values import as_text
from cellplan.tables._tables.header.row import sample_below
from cellplan.tables._tables.header.sample import Sample
from cellplan.tables._tables.header.search import likeliest_header
from cellplan.tables._tables.sources.collection import Sources


def ask_about_unread_bills(sources: Sources, demanded: set[str], routed: Collection[str]) -> None:
    """Ask about an unread table that pairs products with parts that have no demand."""
    idle = set(routed) - demanded
    if not idle or BOM.name in sources.options.tables:
        return
    for source in sources.unread:
        for grid in source.readable_grids()[:1]:
            header = likeliest_header(grid, BOM, sources.options)
            if header and (columns := _columns(sample_below(header, grid), demanded, idle)):
                parent, component, quantity = map(quoted, columns.values())
                raise ask(
                    grid.place,
                    f"has products with demand under {parent}, and parts with none under "
                    f"{component}",
                    [
                        answer(
                            f"it is a bill of material, with the pieces under {quantity}",
                            tables={BOM.name: source.label},
                            columns={f"{BOM.name}.{role}": h for role, h in columns.items()},
                        ),
                        answer("it is not", tables={BOM.name: ""}),
                    ],
                )


def _columns(sample: Sample, demanded: set[str], idle: set[str]) -> dict[str, str]:
    """The headings that would be the parent, the component and the quantity."""
    places = [n for n, heading in enumerate(sample.headings) if heading]
    names = {n: {as_text(value).strip() for value in sample.filled(n)} for n in places}
    parents = [n for n in places if 3 * len(names[n] & demanded) > len(names[n])]
    components = [n for n in places if 2 * len(names[n] & idle) > min(len(names[n]), len(idle))]
    for parent, component in itertools.product(parents, components):
        counts = [n for n in places if n not in (parent, component) and sample.has_numbers(n)]
        if parent != component and counts:
            counts = [n for n in counts if says(sample.headings[n], "counts")] or counts
            count = next((n for n in counts if n > component), counts[-1])
            headings = (sample.headings[n] for n in (parent, component, count))
            return dict(zip(BOM.required, headings, strict=True))
    return {}
