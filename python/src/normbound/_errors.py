"""The package's own exception and warning, and the exception for each status of the library."""
from ._abi import Status


class TransposeError(ValueError):
    """An operator's transpose is missing, or does not belong to the same matrix as its product."""


class NoGuaranteeWarning(RuntimeWarning):
    """No proof stands behind a result, whose `guarantee` is "none"."""


NO_TRANSPOSE = (
    "This operator has no rmatvec, the product with its conjugate transpose. Supply one, for example by "
    "normbound.operator(shape, matvec, rmatvec). If the operator is symmetric, pass matvec twice. Without one, only "
    'bound(A, method="vanilla") can run, and its bound is loose.')

HINT_FOR_TRANSPOSE = (
    " The transpose is rmatvec. It must conjugate complex numbers, have the same scale as matvec, treat the edges "
    "of an image as the exact transpose does, and belong to the plain inner product, not to a weighted one. If "
    "matvec takes real vectors to complex ones, give dtype=float to normbound.operator.")

EXCEPTIONS: dict[int, type[Exception]] = {
    Status.INVALID: ValueError,
    Status.NOT_FINITE: ValueError,
    Status.UNSUPPORTED: ValueError,
    Status.ARITHMETIC: ArithmeticError,
    Status.NO_MEMORY: MemoryError,
}


def exception_for(status: int, message: str) -> Exception:
    if status == Status.NO_ADJOINT:
        return TransposeError(NO_TRANSPOSE)
    if status == Status.WRONG_ADJOINT:
        return TransposeError(message + HINT_FOR_TRANSPOSE)
    return EXCEPTIONS.get(status, RuntimeError)(message)
