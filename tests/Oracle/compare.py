"""Usage: compare.py PROGRAM FOLDER

Compares NormBound's forward pass, Jacobian and layer norms with ONNX Runtime, PyTorch and the standard's own tests, on
models that together use every supported operation. PROGRAM is this folder's C# program, and FOLDER is for scratch files.
"""
import json
import logging
import subprocess
import sys
import warnings
from pathlib import Path
from typing import Any

import numpy as np

import from_pytorch
import from_runtime
import from_standard
from case import Case


def differs(ours: Any, theirs: Any, tolerance: float) -> bool:
    return not np.abs(np.asarray(ours) - theirs).max() <= tolerance * max(np.abs(theirs).max(), 1e-3)


def fault(case: Case, result: dict[str, Any]) -> str | None:
    if "refusal" in result:
        return None if case.may_be_refused else str(result["refusal"])
    if tuple(result["shape"]) != case.output.shape:
        return f"the shape is {result['shape']}, not {case.output.shape}"
    if differs(result["output"], case.output.ravel(), case.tolerance):
        return "the output differs"
    if "rows" in result and differs(np.transpose(result["columns"]), np.array(result["rows"]), 1e-12):
        return "the pass back is not the transpose of the pass forward"
    if case.jacobian is None:
        return None
    if differs(result["rows"], case.jacobian, case.jacobian_tolerance):
        return "the Jacobian differs"
    if np.linalg.norm(case.jacobian, 2) > result["upper"] * (1 + case.jacobian_tolerance):
        return "the Jacobian's norm is above the bound"
    if case.layer_norm is not None:
        (lower, upper), = result["layers"]
        if not lower * (1 - case.tolerance) <= case.layer_norm <= upper * (1 + case.tolerance):
            return f"the layer's norm {case.layer_norm} is outside [{lower}, {upper}]"
    return None


def main() -> int:
    warnings.simplefilter("ignore")
    logging.disable(logging.WARNING)
    folder = Path(sys.argv[2])
    folder.mkdir(parents=True)
    cases = [*from_runtime.cases(), *from_standard.cases(), *from_pytorch.cases()]
    for case in cases:
        (folder / f"{case.name}.onnx").write_bytes(case.model.SerializeToString())
        (folder / f"{case.name}.input").write_text(json.dumps(case.input.ravel().tolist()))
    subprocess.run([sys.argv[1], str(folder)], check=True)

    results = [(case, json.loads((folder / f"{case.name}.json").read_text())) for case in cases]
    faults = [f"{case.name}: {found}" for case, result in results if (found := fault(case, result))]
    read = [case for case, result in results if "refusal" not in result]
    used = {node.op_type for case in read for node in case.model.graph.node}
    faults += [f"no case uses {name}" for name in (folder / "operations.txt").read_text().split() if name not in used]
    with_jacobian = sum(case.jacobian is not None for case in read)
    print(*faults, f"{len(read)} models compared, {with_jacobian} with their Jacobians; {len(faults)} faults", sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
