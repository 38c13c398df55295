"""Usage: conditions.py NORMBOUND TABLE

Runs `normbound condition` on each row of a tab-separated table with the columns file, options, condition and tight. The true
value must be inside the interval, and that must be within 1% if tight is yes.
"""
import csv
import json
import math
import subprocess
import sys
from pathlib import Path

ERROR_OF_TABLE = 1e-4
TIGHT = 1.01


def holds(normbound: str, folder: Path, row: dict[str, str]) -> bool:
    command = [normbound, "condition", str(folder / row["file"]), *row["options"].split(), "--seed", "1", "--json"]
    result = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
    lower: float = result["lower"]
    upper: float = result["upper"] or math.inf
    truth = float(row["condition"])
    is_inside = lower * (1 - ERROR_OF_TABLE) <= truth <= upper * (1 + ERROR_OF_TABLE)
    passes = is_inside and (row["tight"] != "yes" or upper <= TIGHT * lower)
    print(f"{'ok' if passes else 'WRONG':5} {row['file']}: {truth:.6g} in [{lower:.6g}, {upper:.6g}]")
    return passes


def main() -> int:
    table = Path(sys.argv[2])
    with table.open(encoding="utf-8") as lines:
        results = [holds(sys.argv[1], table.parent, row) for row in csv.DictReader(lines, delimiter="\t")]
    return 0 if results and all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
