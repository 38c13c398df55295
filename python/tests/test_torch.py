"""Tensors, Jacobians and Hessians."""
import copy

import numpy as np
import pytest
import torch
from support import SEED, assert_holds, assert_tight, gaussian, norm_of
from torch import nn
from torch.utils.checkpoint import checkpoint

import normbound
from normbound.torch import hessian, jacobian

# The reference is itself computed by autograd, in single precision.
SINGLE_ERROR = 1e-5

NOISE = np.random.default_rng(SEED)


@pytest.fixture(autouse=True)
def seeded():
    torch.manual_seed(SEED)


def jacobian_norm(function, x):
    return norm_of(torch.autograd.functional.jacobian(copy.deepcopy(function), x).reshape(-1, x.numel()).double())


def tripling(derivative, forward_mode=False):
    class Triple(torch.autograd.Function):
        forward = staticmethod(lambda context, x: 3 * x)
        backward = staticmethod(derivative)
        if forward_mode:
            jvp = staticmethod(lambda context, direction: 3 * direction)
    return Triple.apply


CUT_BACKWARDS = [torch.autograd.function.once_differentiable(lambda context, gradient: 3 * gradient),
                 lambda context, gradient: torch.from_numpy(3 * gradient.detach().numpy())]


@pytest.mark.parametrize("dtype", [torch.float64, torch.float32, torch.float16, torch.bfloat16, torch.float8_e4m3fn,
                                   torch.int8])
def test_a_tensor_of_any_type_keeps_its_values(dtype):
    tensor = torch.from_numpy(5 * gaussian(20, 12)).to(dtype)
    assert_tight(normbound.bound(tensor, seed=SEED), norm_of(tensor.double()))


@pytest.mark.filterwarnings("ignore:Sparse .* beta")
@pytest.mark.parametrize("dtype", ["float32", "complex128"])
@pytest.mark.parametrize("form", [
    nn.Parameter, torch.t, torch.conj, lambda t: t.to_sparse_coo(), lambda t: t.to_sparse_csr(),
    lambda t: t.to_sparse_csc(), lambda t: t.to_sparse_bsr((2, 2)), lambda t: t.to_sparse(1)])
def test_a_tensor_of_any_layout_is_bounded(form, dtype):
    array = gaussian(20, 12, dtype)
    assert_tight(normbound.bound(form(torch.from_numpy(array)), seed=SEED), norm_of(array))


def test_a_tensor_on_another_device_is_fetched():
    """The lazy device stands in for a GPU: NumPy cannot read its tensors either."""
    import torch._lazy.ts_backend
    torch._lazy.ts_backend.init()
    array = gaussian(20, 12)
    assert_tight(normbound.bound(torch.from_numpy(array).to("lazy"), seed=SEED), norm_of(array))


def test_a_tensor_without_values_is_refused():
    with pytest.raises(ValueError, match="no values"):
        normbound.bound(torch.empty(2, 2, device="meta"))


def test_functions_may_return_tensors():
    weight = nn.Linear(12, 20).weight
    layer = normbound.operator((20, 12), lambda x: weight @ torch.from_numpy(x).float(),
                               lambda y: weight.T @ torch.from_numpy(y).float())
    assert_tight(normbound.bound(layer, seed=SEED), norm_of(weight.detach()))


@pytest.mark.parametrize("dtype", [torch.float64, torch.float32])
@pytest.mark.parametrize("make", [
    lambda: nn.Sequential(nn.Conv1d(4, 6, 3), nn.ReLU(inplace=True), nn.MaxPool1d(2), nn.Flatten(), nn.Linear(18, 5)),
    lambda: nn.Sequential(nn.ReLU(inplace=True), nn.Dropout(), nn.GELU()).eval(),
    lambda: nn.TransformerEncoderLayer(8, 2, 16, batch_first=True).eval(),
    lambda: nn.Sequential(nn.BatchNorm1d(4), nn.Linear(8, 8), nn.Hardsigmoid()),
    lambda: nn.utils.parametrizations.spectral_norm(nn.Linear(8, 8))])
def test_a_jacobian_holds_the_norm_and_leaves_the_model_as_it_was(make, dtype):
    model, x = make().to(dtype), torch.randn(2, 4, 8, dtype=dtype)
    for parameter in list(model.parameters())[::2]:
        parameter.grad = torch.ones_like(parameter)
    before, x_before = copy.deepcopy(model), x.clone()

    norm = normbound.bound(jacobian(model, x), seed=SEED)

    assert_tight(norm, jacobian_norm(lambda x: copy.deepcopy(before)(x.clone()), x), SINGLE_ERROR)
    torch.testing.assert_close(model.state_dict(), before.state_dict(), rtol=0, atol=0)
    assert all(parameter.grad.eq(1).all() for parameter in list(model.parameters())[::2])
    assert all(parameter.grad is None for parameter in list(model.parameters())[1::2])
    assert model.training == before.training
    assert torch.equal(x, x_before) and not x.requires_grad


@pytest.mark.parametrize("hide", [lambda model: model.forward, lambda model: lambda x: 2 * model(x)])
def test_running_statistics_stay_however_the_model_is_called(hide):
    model = nn.BatchNorm1d(4)
    buffer = model.running_mean
    normbound.bound(jacobian(hide(model), torch.randn(5, 4)))
    assert model.running_mean is buffer and not buffer.any()


def test_buffers_that_the_function_swaps_are_not_mixed_up():
    model, other = nn.BatchNorm1d(4), nn.BatchNorm1d(4)
    other.running_mean += 7
    normbound.bound(jacobian(lambda x: torch.func.functional_call(model, other.state_dict(), x), torch.randn(5, 4)))
    assert model.running_mean.eq(0).all() and other.running_mean.eq(7).all()


def test_a_checkpoint_changes_no_statistics_during_the_products():
    model, x = nn.Sequential(nn.Linear(4, 4), nn.BatchNorm1d(4), nn.Tanh()), torch.randn(5, 4)
    normbound.bound(jacobian(lambda x: checkpoint(model, x, use_reentrant=False), x))
    normbound.bound(hessian(lambda: checkpoint(model, x, use_reentrant=False).square().sum(), model.parameters()))
    assert model[1].num_batches_tracked == 0


@pytest.mark.parametrize("decay", [0, 1e-4])
def test_parameters_that_the_loss_does_not_take_from_its_argument_are_refused(decay):
    model, x = nn.Linear(4, 4), torch.randn(5, 4)

    def loss(weights):
        return model(x).square().sum() + (decay and decay * sum(each.square().sum() for each in weights))

    with pytest.raises(ValueError, match="given a copy"):
        hessian(loss, [each.data for each in model.parameters()])
    model.bias.requires_grad_(False)
    with pytest.raises(ValueError, match="Switch it on"):
        hessian(loss, model.parameters())


def test_a_hessian_is_refused_where_autograd_would_miss_its_curvature():
    class Softplus(torch.autograd.Function):
        @staticmethod
        def forward(context, x):
            context.save_for_backward(x.sigmoid())
            return nn.functional.softplus(x)

        @staticmethod
        def backward(context, gradient):
            return gradient * context.saved_tensors[0]

    x = torch.zeros(3, requires_grad=True)
    assert_tight(normbound.bound(jacobian(Softplus.apply, x), seed=SEED), 0.5)
    with pytest.raises(NotImplementedError, match="save its input"):
        hessian(lambda: Softplus.apply(x).sum(), x)
    x.register_hook(lambda gradient: gradient / 10)
    with pytest.raises(ValueError, match="hook"):
        hessian(lambda: x.square().sum(), x)


@pytest.mark.parametrize("mode", [torch.no_grad, torch.inference_mode])
def test_a_jacobian_works_where_autograd_is_off(mode):
    model = nn.Linear(5, 3)
    with mode():
        norm = normbound.bound(jacobian(model, torch.randn(5)), seed=SEED)
    assert_tight(norm, norm_of(model.weight.detach()))


@pytest.mark.parametrize("last", [torch.clone, nn.functional.hardsigmoid])
def test_several_inputs_and_outputs_are_one_vector(last):
    """Hardsigmoid has the slope 1/6 here, and needs forward mode."""
    def function(a, z):
        return {"sum": 3 * a + 4 * z.imag, "rest": (last(0 * a), None, z * 1j)}

    norm = normbound.bound(jacobian(function, [torch.randn(3), torch.randn(3, dtype=torch.complex64)]), seed=SEED)
    assert_tight(norm, norm_of([[3, 0, 4], [0, 0, -1], [0, 1, 0]]))


@pytest.mark.parametrize("dtype", [torch.float16, torch.bfloat16])
def test_a_model_in_half_precision_is_bounded(dtype):
    model = nn.Linear(8, 8).to(dtype)
    norm = normbound.bound(jacobian(model, torch.randn(8, dtype=dtype)), seed=SEED)
    assert_holds(norm, norm_of(model.weight.detach().double()))


def test_a_compiled_model_is_bounded():
    model = nn.Linear(5, 3)
    norm = normbound.bound(jacobian(torch.compile(model, backend="aot_eager"), torch.randn(5)), seed=SEED)
    assert_tight(norm, norm_of(model.weight.detach()))


@pytest.mark.parametrize("function", [nn.Dropout(), nn.RReLU(), lambda x: x * torch.from_numpy(NOISE.random(50))])
@pytest.mark.parametrize("x", [-torch.ones(50), torch.zeros(50)])
def test_a_random_function_is_refused(function, x):
    with pytest.raises(ValueError, match=r"not deterministic.*model\.eval\(\)"):
        jacobian(function, x)
    with pytest.raises(ValueError, match="not deterministic"):
        hessian(lambda w: (function(w) + 1).square().sum(), x)


@pytest.mark.parametrize("backward", CUT_BACKWARDS)
@pytest.mark.parametrize("beside", [0, 1])
def test_a_step_without_a_second_derivative_is_never_left_out(backward, beside):
    triple, x = tripling(backward), torch.randn(4)
    with pytest.raises(NotImplementedError, match="neither a second derivative nor a forward-mode one"):
        jacobian(lambda x: triple(x) + beside * x, x)
    with pytest.raises(NotImplementedError, match="TripleBackward has no derivative"):
        hessian(lambda w: triple(w * w).sum() + beside * (w * w).sum(), x)
    assert_tight(normbound.bound(jacobian(tripling(backward, forward_mode=True), x), seed=SEED), 3)


def test_a_custom_step_with_a_second_derivative_is_taken():
    triple, x = tripling(lambda context, gradient: 3 * gradient), torch.randn(4)
    assert_tight(normbound.bound(jacobian(triple, x), seed=SEED), 3)
    assert_tight(normbound.bound(hessian(lambda w: triple(w * w).sum(), x), seed=SEED), 6)


@pytest.mark.parametrize("dtype", [torch.float64, torch.float32])
def test_a_hessian_holds_the_norm_and_leaves_no_gradient(dtype):
    model = nn.Sequential(nn.Linear(4, 5), nn.Tanh(), nn.Linear(5, 3)).to(dtype)
    x, labels = torch.randn(16, 4, dtype=dtype), torch.randint(3, (16,))
    named = dict(model.named_parameters())

    def of_named(weights):
        return nn.functional.cross_entropy(torch.func.functional_call(model, weights, x), labels)

    def of_vector(vector):
        parts = vector.split([each.numel() for each in named.values()])
        return of_named({name: part.view_as(named[name]) for name, part in zip(named, parts)})

    vector = nn.utils.parameters_to_vector(model.parameters()).detach()
    norm = norm_of(torch.autograd.functional.hessian(of_vector, vector))
    for operator in (hessian(lambda: nn.functional.cross_entropy(model(x), labels), model.parameters()),
                     hessian(nn.functional.cross_entropy(model(x), labels), model.parameters()),
                     hessian(of_named, named),
                     hessian(of_named, model.named_parameters()),
                     hessian(of_named, model.state_dict()),
                     hessian(of_vector, vector)):
        assert_tight(normbound.bound(operator, seed=SEED), norm, SINGLE_ERROR)
    assert all(parameter.grad is None for parameter in model.parameters())


def test_a_linear_loss_has_no_curvature():
    assert normbound.bound(hessian(torch.sum, torch.randn(4, dtype=torch.float64))).upper == 0


@pytest.mark.parametrize("call, error, says", [
    (lambda: jacobian(torch.detach, torch.ones(3)), ValueError, "no path"),
    (lambda: jacobian(torch.tanh, np.ones(3)), TypeError, "must be a tensor"),
    (lambda: jacobian(torch.tanh, torch.ones(3, dtype=int)), TypeError, "floating-point"),
    (lambda: jacobian(torch.argmax, torch.ones(3)), TypeError, "floating-point"),
    (lambda: hessian(torch.tanh, torch.ones(3)), ValueError, "one real number"),
    (lambda: hessian(lambda: torch.ones(1), []), ValueError, "no tensor"),
    (lambda: hessian(lambda: torch.ones(1), torch.ones(3)), ValueError, "requires_grad=False"),
    (lambda: normbound.bound(nn.Linear(2, 2)), TypeError, "normbound.torch.jacobian")])
def test_a_bad_call_is_refused(call, error, says):
    with pytest.raises(error, match=says):
        call()


def test_a_type_of_pytorch_is_refused_with_the_one_to_give():
    with pytest.raises(TypeError, match="numpy.float32, but is torch.float32"):
        normbound.operator((2, 2), abs, abs, dtype=torch.float32)
