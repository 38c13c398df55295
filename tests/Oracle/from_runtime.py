"""Nodes with random attributes, and the operations that PyTorch does not export, against ONNX Runtime."""
from collections.abc import Iterator
from typing import Any

import numpy as np
from onnx import TensorProto, helper, numpy_helper, parser
from onnx.reference import ReferenceEvaluator

from case import Case, session

RANDOM = np.random.default_rng(1)
DRAWS = 60
IR_VERSION = 10

# The inputs lie on a grid of this spacing and off every kink, so that a central difference crosses none.
SPACING = 1 / 32

# Each has the input x, of shape 2x3x4, and the result y.
GRAPHS = {
    "constants": (13, """
        s = Shape(x) n = Size(x) all = ReduceProd(s) same = Equal(n, all) two = Constant<value_int = 2>()
        five = Constant<value_int = -5>() r = Mod(five, n) d = Div(five, two) pick = Where(same, r, d)
        zero = Constant<value_int = 0>() steps = Range(zero, pick, two) at = Constant<value_ints = [0, -1, 3, 3]>()
        g = Gather(steps, at) f = Cast<to = 1>(g) q = Sqrt(f) a = Floor(q) b = Ceil(q) c = Sum(a, b, q)
        half = Constant<value_float = 0.5>() e = Max(c, half) w = Reciprocal(e) y = Mul(x, w)"""),
    "keras_relu6": (13, "a = Constant<value_float = 0.0>() b = Constant<value_float = 0.25>() m = Max(a, x) y = Min(m, b)"),
    "smooth": (15, "a = Softplus(x) b = Softsign(x) h = Constant<value_int = 3>() c = CastLike(h, x) y = Sum(a, b, c)"),
    "old_clip_and_slice": (9, "c = Clip<min = -0.25>(x) y = Slice<starts = [1, -3], ends = [9, -1], axes = [0, 2]>(c)"),
    "old_pad_and_softmax": (9, 'p = Pad<pads = [0, 1, -1, 0, 0, 2], value = 0.5>(x) y = Softmax(p)'),
    "old_axes": (11, "u = Unsqueeze<axes = [-1, 0]>(x) s = Squeeze<axes = [0]>(u) y = ReduceSum<axes = [1]>(s)"),
    "old_split": (11, "a, b = Split<axis = 2, split = [1, 3]>(x) d = Dropout(a) y = Sub(d, b)"),
    "weights_first": (13, "w = Constant<value = float[2, 3] {1, 2, 3, -4, 5, 6}>() y = MatMul(w, x)"),
    "vectors": (13, "v = Constant<value = float[4] {1, 2, 3, 4}>() w = Constant<value = float[2] {1, -2}>()"
                    "m = MatMul(x, v) y = MatMul(w, m)"),
    "variable_addend": (13, "f = Flatten<axis = -1>(x) w = Constant<value = float[6, 6] {" + "1, 0, -2, " * 11 + "3, 1, 2}>()"
                            "y = Gemm<alpha = 0.5, beta = -2.0, transA = 1>(w, f, f)"),
    "global_max": (13, "y = GlobalMaxPool(x)"),
}


def spaced(shape: list[int]) -> Any:
    size = int(np.prod(shape))
    return ((RANDOM.permutation(size) - size // 2 + 0.5) * SPACING).reshape(shape).astype(np.float32)


def counts_uneven_padding(node: Any) -> bool:
    """ONNX Runtime then counts no more of the padding at the end than there is at the start, against the specification."""
    attributes = {each.name: helper.get_attribute_value(each) for each in node.attribute}
    before, after = np.reshape(attributes.get("pads", [0, 0]), (2, -1))
    return bool(attributes.get("count_include_pad") and (attributes["auto_pad"] == b"SAME_UPPER" or any(after > before)))


def by_reference(model: Any) -> Any:
    evaluator = ReferenceEvaluator(model)
    return lambda x: evaluator.run(None, {"x": x})[0]


def by_differences(name: str, model: Any, x: Any) -> Case:
    run = by_reference(model) if counts_uneven_padding(model.graph.node[0]) else session(model)
    step = SPACING / 4
    moves = step * np.eye(x.size, dtype=np.float32).reshape(-1, *x.shape)
    jacobian = np.array([(run(x + move) - run(x - move)).ravel() / (2 * step) for move in moves]).T
    return Case(name, model, x, run(x), jacobian, jacobian_tolerance=2e-3)


def one_node(operation: str, shape: list[int], constants: list[Any], attributes: dict[str, Any]) -> Any:
    stored = [numpy_helper.from_array(values, f"c{k}") for k, values in enumerate(constants)]
    node = helper.make_node(operation, ["x", *(tensor.name for tensor in stored)], ["y"], **attributes)
    graph = helper.make_graph([node], operation, [helper.make_tensor_value_info("x", TensorProto.FLOAT, shape)],
                              [helper.make_tensor_value_info("y", TensorProto.FLOAT, None)], stored)
    return helper.make_model(graph, opset_imports=[helper.make_opsetid("", 22)], ir_version=IR_VERSION)


def sliding(operation: str) -> tuple[list[int], list[Any], dict[str, Any]]:
    """ONNX Runtime strays from the specification if auto_pad meets a dilation, or a stride beyond the kernel."""
    axes, groups = RANDOM.integers(1, 3, 2).tolist()
    mode = str(RANDOM.choice(["NOTSET", "NOTSET", "NOTSET", "VALID", "SAME_UPPER", "SAME_LOWER"]))
    kernel = RANDOM.integers(1, 4, axes)
    is_explicit = mode == "NOTSET"
    strides = RANDOM.integers(1, 4 if is_explicit else kernel + 1, axes)
    attributes: dict[str, Any] = {"kernel_shape": kernel.tolist(), "strides": strides.tolist(), "auto_pad": mode}
    if is_explicit:
        attributes["pads"] = RANDOM.integers(0, np.tile(kernel, 2)).tolist()
        attributes["dilations"] = RANDOM.integers(1, 3, axes).tolist()
    shape = [int(RANDOM.integers(1, 3)), 2, *RANDOM.integers(5, 8, axes).tolist()]
    if operation.endswith("Pool"):
        attributes["ceil_mode"] = int(RANDOM.integers(2)) if is_explicit else 0
        if operation == "AveragePool":
            attributes["count_include_pad"] = int(RANDOM.integers(2))
        return shape, [], attributes

    attributes["group"] = groups
    is_transposed = operation == "ConvTranspose"
    if is_transposed and is_explicit:
        attributes["output_padding"] = RANDOM.integers(0, strides).tolist()
    weights = RANDOM.standard_normal((2, 2 // groups, *kernel), dtype=np.float32)
    return shape, [weights, RANDOM.standard_normal(2, dtype=np.float32)], attributes


def padding() -> tuple[list[int], list[Any], dict[str, Any]]:
    mode = str(RANDOM.choice(["constant", "reflect", "edge", "wrap"]))
    return [2, 6, 7], [RANDOM.integers(0 if mode == "wrap" else -1, 4, 4), np.float32(0.5), np.array([-1, 1])], {"mode": mode}


def slicing() -> tuple[list[int], list[Any], dict[str, Any]]:
    starts, ends, steps = RANDOM.choice([-9, -6, 0, 1], 2), RANDOM.choice([-2, 3, 6, 2 ** 62], 2), RANDOM.integers(1, 4, 2)
    backwards = RANDOM.integers(2)
    return [5, 2, 6], [*([-1 - starts, -1 - ends] if backwards else [starts, ends]), np.array([2, 0]),
                       -steps if backwards else steps], {}


def cases() -> Iterator[Case]:
    for name, (opset, nodes) in GRAPHS.items():
        header = f'<ir_version: {IR_VERSION}, opset_import: ["" : {opset}]> graph (float[2, 3, 4] x) => (float[] y)'
        yield by_differences(name, parser.parse_model(f"{header} {{ {nodes} }}"), spaced([2, 3, 4]))
    for draw in range(DRAWS):
        settings = {operation: sliding(operation) for operation in ("Conv", "ConvTranspose", "AveragePool", "MaxPool")}
        for operation, (shape, constants, attributes) in {**settings, "Pad": padding(), "Slice": slicing()}.items():
            yield by_differences(f"{operation}_{draw}", one_node(operation, shape, constants, attributes), spaced(shape))
