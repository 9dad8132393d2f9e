"""Forms cells by grouping efficacy for a folder of matrices.

If the folder has a best.csv with the columns id and best_efficacy, the results are set against it.
"""

import argparse
import csv
from pathlib import Path

from benchmarks.common import print_header, print_row, timed, warm_planner
from cellplan.tables import read_matrix


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    table = arguments.folder / "best.csv"
    rows = csv.DictReader(table.read_text("utf-8-sig").splitlines()) if table.exists() else ()
    best = {row["id"]: float(row["best_efficacy"]) for row in rows if row["best_efficacy"]}

    planner, reached = warm_planner(), 0
    print_header(["Matrix", "Cells", "Efficacy", "Best known", "Seconds"])
    for path in sorted(arguments.folder.glob("*.txt")):
        families, seconds = timed(
            planner.families, read_matrix(path), objective="efficacy", seed=arguments.seed
        )
        efficacy = round(families.grouping_efficacy, 4)
        reached += path.stem in best and efficacy >= best[path.stem]
        known = best.get(path.stem, "")
        print_row([path.stem, len(families.groups), efficacy, known, f"{seconds:.1f}"])
    print(f"\nReached the best known on {reached} of {len(best)}.")


if __name__ == "__main__":
    main()
