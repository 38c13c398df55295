"""The conformance tests that come with the onnx package. Every input but the first is made a constant."""
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import onnx
from onnx import numpy_helper

from case import Case, joined

FOLDER = Path(onnx.__file__).parent / "backend" / "test" / "data"

# The standard asks for 1e-3, and some of its outputs are typed with four digits.
TOLERANCES = {onnx.TensorProto.FLOAT: 1e-3, onnx.TensorProto.DOUBLE: 1e-3, onnx.TensorProto.FLOAT16: 1e-2}


def cases() -> Iterator[Case]:
    """Any of them may be refused, but none may be misread."""
    for path in sorted(FOLDER.glob("node/*/model.onnx")):
        model = onnx.load(path)
        ports = [*model.graph.input, *model.graph.output]
        if not model.graph.input or not all(port.type.HasField("tensor_type") for port in ports):
            continue
        types = [port.type.tensor_type.elem_type for port in (model.graph.input[0], *model.graph.output)]
        if any(each not in TOLERANCES for each in types):
            continue

        data = path.parent / "test_data_set_0"
        first, *others = [onnx.load_tensor(data / f"input_{k}.pb") for k in range(len(model.graph.input))]
        for tensor, port in zip(others, model.graph.input[1:]):
            tensor.name = port.name
            model.graph.initializer.append(tensor)
        x = numpy_helper.to_array(first)
        outputs = [numpy_helper.to_array(onnx.load_tensor(data / f"output_{k}.pb")) for k in range(len(model.graph.output))]
        if np.isfinite(x).all():
            tolerance = max(TOLERANCES[each] for each in types)
            yield Case(path.parent.name, model, x, joined(outputs), tolerance=tolerance, may_be_refused=True)
