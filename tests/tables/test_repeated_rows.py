"""Rows of one operation that come several times, with loads worked on paper."""

import pytest

from cellplan import InvalidInputError
from cellplan.tables import ReadOptions, read_plant

DEMAND = "part,period,quantity\nHub,2027,100\n"


def hub(folder, routings, **options):
    return folder.read(ReadOptions(**options), routings=routings, demand=DEMAND).parts[0].minutes


@pytest.mark.parametrize(
    ("rows", "cause", "added", "once"),
    [
        ("10,Saw,2\nHub,10,Saw,4", "with another time", {"Saw": 6}, {"Saw": 2}),
        ("Cut,Saw,2\nHub,,Mill,3", "no operation of its own", {"Saw": 2, "Mill": 3}, {"Saw": 2}),
        (
            "Cut,Saw,2\nHub,Drill,Mill,3\nHub,Cut,Lathe,1",
            "same operation on another machine",
            {"Saw": 2, "Mill": 3, "Lathe": 1},
            {"Saw": 2, "Mill": 3},
        ),
    ],
)
def test_a_repeat_that_reads_two_ways_is_asked_about(folder, rows, cause, added, once):
    routings = f"part,operation,machine,minutes\nHub,{rows}\n"
    with pytest.raises(InvalidInputError, match=cause):
        hub(folder, routings)
    assert hub(folder, routings, repeated_rows="add") == added
    assert hub(folder, routings, repeated_rows="once") == once


def test_a_priority_with_no_operations_is_asked_about(folder):
    routings = "part,machine,minutes,priority\nHub,Saw,2,1\nHub,Mill,5,2\n"
    with pytest.raises(InvalidInputError, match="differs within a part"):
        hub(folder, routings)
    assert hub(folder, routings, columns={"routings.priority": "priority"}) == {"Saw": 2}
    assert hub(folder, routings, columns={"routings.priority": ""}) == {"Saw": 2, "Mill": 5}


def test_bookings_share_their_orders_pieces_and_its_one_setup(tmp_path):
    (tmp_path / "log.csv").write_text(
        "Order,Part,Op,Machine,Order qty,Good qty,Minutes per piece,Setup minutes\n"
        "W1,Hub,10,Saw,100,30,2,50\nW1,Hub,10,Saw,100,70,2,50\nW1,Hub,20,Mill,100,100,3,0\n"
    )
    (part,) = read_plant(tmp_path / "log.csv").parts
    assert (part.minutes, part.demand) == ({"Saw": 2 + 50 / 100, "Mill": 3}, {"1": 100})


def test_an_order_with_all_its_operations_on_each_line_has_a_lot_for_each(tmp_path):
    (tmp_path / "jobs.csv").write_text(
        "Order,Order line,Part,Op,Machine,Quantity,Minutes per piece\n"
        "W1,1,Hub,10,Saw,30,2\nW1,1,Hub,20,Mill,30,3\nW1,2,Hub,10,Saw,70,2\nW1,2,Hub,20,Mill,70,3\n"
    )
    (part,) = read_plant(tmp_path / "jobs.csv").parts
    assert (part.minutes, part.demand) == ({"Saw": 2, "Mill": 3}, {"1": 100})
