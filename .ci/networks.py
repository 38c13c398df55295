"""Usage: networks.py NORMBOUND TABLE

Runs `normbound lipschitz` on each row of a tab-separated table with the columns file, jacobian, prototype, input and
jacobian_at_input. The bound must be at least the first Jacobian and near the prototype's, and --at must hold the second.
"""
import csv
import json
import subprocess
import sys
from pathlib import Path
from typing import Any

ERROR_OF_TABLE = 1e-5
MOST_OVER_PROTOTYPE = 1.25
REFUSED = 2


def run(*command: str) -> Any:
    return json.loads(subprocess.run([*command, "--seed", "1", "--json"], check=True, capture_output=True).stdout)


def holds(normbound: str, folder: Path, row: dict[str, str]) -> bool:
    command = [normbound, "lipschitz", str(folder / row["file"])]
    if row["prototype"] == "refuse":
        return subprocess.run(command).returncode == REFUSED

    whole = run(*command)
    at = run(*command, "--at", str(folder / row["input"]))
    print(f"{row['file']}: [{whole['lower']:.4g}, {whole['upper']:.4g}]; at the input [{at['lower']:.6g}, {at['upper']:.6g}]")
    is_bounded = float(row["jacobian"]) <= whole["upper"] <= MOST_OVER_PROTOTYPE * float(row["prototype"])
    is_inside = at["lower"] * (1 - ERROR_OF_TABLE) <= float(row["jacobian_at_input"]) <= at["upper"] * (1 + ERROR_OF_TABLE)
    return bool(is_bounded and is_inside and at["converged"])


def main() -> int:
    table = Path(sys.argv[2])
    with table.open(encoding="utf-8") as lines:
        rows = list(csv.DictReader(lines, delimiter="\t"))
    wrong = [row["file"] for row in rows if not holds(sys.argv[1], table.parent, row)]
    print(f"networks: {len(rows) - len(wrong)} passed; wrong: {', '.join(wrong) or 'none'}")
    return 0 if rows and not wrong else 1


if __name__ == "__main__":
    sys.exit(main())
