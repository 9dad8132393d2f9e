"""Lists of jobs or scenarios, a page at a time."""

import re
from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa

from cellplan._errors import invalid
from cellplan_services.faults import Faults
from cellplan_services.jobs import limits

ID = re.compile("[0-9a-f]{32}")
_TOKEN = re.compile(f"([0-9]{{1,18}})-({ID.pattern})")
_USUAL_SIZE = 50


def page_size(asked: int) -> int:
    with Faults() as faults:
        faults.number("page_size", asked, 0, limits.PAGE_SIZE)
    return asked or _USUAL_SIZE


def newest_first(query: sa.Select[Any], table: sa.Table, size: int, token: str) -> sa.Select[Any]:
    """With one row more than the page holds, if there is one."""
    if token:
        if not (last := _TOKEN.fullmatch(token)):
            raise invalid("page_token", "is not the next_page_token of any page")
        mark = sa.tuple_(sa.literal(int(last[1]), sa.BigInteger), sa.literal(last[2]))
        query = query.where(sa.tuple_(table.c.created_at, table.c.id) < mark)
    return query.order_by(table.c.created_at.desc(), table.c.id.desc()).limit(size + 1)


def next_token(rows: Sequence[sa.Row[Any]], size: int) -> str:
    return f"{rows[size - 1].created_at}-{rows[size - 1].id}" if len(rows) > size else ""
