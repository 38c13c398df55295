"""A model, an input, and what another implementation makes of them."""
from dataclasses import dataclass
from typing import Any

import numpy as np
import onnxruntime

onnxruntime.set_default_logger_severity(4)


@dataclass
class Case:
    name: str
    model: Any
    input: Any
    output: Any
    jacobian: Any = None
    tolerance: float = 1e-4
    jacobian_tolerance: float = 1e-4
    layer_norm: float | None = None
    may_be_refused: bool = False


def session(model: Any) -> Any:
    """The model as a function, run by ONNX Runtime. Several outputs are joined."""
    options = onnxruntime.SessionOptions()
    options.graph_optimization_level = onnxruntime.GraphOptimizationLevel.ORT_DISABLE_ALL
    options.intra_op_num_threads = 1
    running = onnxruntime.InferenceSession(model.SerializeToString(), options)
    return lambda x: joined(running.run(None, {running.get_inputs()[0].name: x}))


def joined(outputs: list[Any]) -> Any:
    return outputs[0] if len(outputs) == 1 else np.concatenate([output.ravel() for output in outputs])
