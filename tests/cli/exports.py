"""Made-up exports for the tests of questions, recipes and the audit."""

# The times have no unit. Order 4 is cancelled, and is a fifth of the pieces.
ORDERS = """\
Order,Part,Operation,Machine,Quantity,Status,Time per piece,Planner
1,Shaft,10,Saw,100,Open,3,Ann
1,Shaft,20,Lathe 1,100,Open,6,Ann
2,Shaft,10,Saw,100,Open,3,Bob
2,Shaft,20,Lathe 2,100,Open,6,Bob
3,Cover,10,Press,200,Open,1.5,Ann
3,Cover,20,Drill,200,Open,3,Ann
4,Cover,10,Press,100,Cancelled,1.5,Bob
4,Cover,20,Drill,100,Cancelled,3,Bob
"""
MINUTES = "--time-unit", "minutes"
COSTS = "--hours", "100", "--transfer-cost", "2", "--relocation-cost", "40"
QUICKLY = "--cells", "2", "--effort", "0.05"


def saved(folder, text=ORDERS, name="orders.csv"):
    (folder / name).write_text(text, "utf-8")
    return folder / name
