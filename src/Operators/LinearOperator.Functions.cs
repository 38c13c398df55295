using System.Numerics;

namespace NormBound;

public abstract partial class LinearOperator
{
    /// <summary>
    /// Makes an operator of functions that write their product into their second argument, which starts as zeros.
    /// Both arrays are used again for later products, so a function must keep neither.
    /// </summary>
    /// <param name="rows">The length of Ax.</param>
    /// <param name="columns">The length of x.</param>
    /// <param name="multiply">(x, y) writes Ax into the elements of y. Assigning to y has no effect.</param>
    /// <param name="multiplyTranspose">
    /// (y, x) writes Aᵀy into x. Test it with <see cref="CheckTranspose"/>. Without it only Vanilla can run.
    /// </param>
    /// <param name="precision">The error of a product relative to ‖A‖₂‖x‖. If omitted, a run measures it.</param>
    public static LinearOperator FromFunctions(
        int rows, int columns, Action<double[], double[]> multiply,
        Action<double[], double[]>? multiplyTranspose = null, double precision = DoublePrecision) =>
        new FunctionOperator(rows, columns, multiply, multiplyTranspose, precision);

    /// <summary>
    /// Makes an operator of functions that return their product, which is copied. Their argument is used again for
    /// later products, so they must not keep it.
    /// </summary>
    /// <param name="rows">The length of Ax.</param>
    /// <param name="columns">The length of x.</param>
    /// <param name="multiply">Returns Ax.</param>
    /// <param name="multiplyTranspose">
    /// Returns Aᵀy. Test it with <see cref="CheckTranspose"/>. Without it only Vanilla can run.
    /// </param>
    /// <param name="precision">The error of a product relative to ‖A‖₂‖x‖. If omitted, a run measures it.</param>
    public static LinearOperator FromFunctions(
        int rows, int columns, Func<double[], double[]> multiply,
        Func<double[], double[]>? multiplyTranspose = null, double precision = DoublePrecision)
    {
        Action<double[], double[]>? forward = FunctionOperator.Writing(multiply);
        Action<double[], double[]>? backward = FunctionOperator.Writing(multiplyTranspose);
        return new FunctionOperator(rows, columns, forward!, backward, precision);
    }

    /// <summary>Makes a symmetric operator of one function, which is its own transpose.</summary>
    /// <param name="order">The length of x and of Ax.</param>
    /// <param name="multiply">
    /// (x, y) writes Ax into y, and keeps neither. Test the symmetry with <see cref="CheckTranspose"/>.
    /// </param>
    /// <param name="precision">The error of a product relative to ‖A‖₂‖x‖. If omitted, a run measures it.</param>
    public static LinearOperator Symmetric(
        int order, Action<double[], double[]> multiply, double precision = DoublePrecision) =>
        FromFunctions(order, order, multiply, multiply, precision);

    /// <summary>Makes a symmetric operator of one function that returns its product.</summary>
    /// <inheritdoc cref="Symmetric(int, Action{double[], double[]}, double)"/>
    public static LinearOperator Symmetric(
        int order, Func<double[], double[]> multiply, double precision = DoublePrecision) =>
        FromFunctions(order, order, multiply, multiply, precision);

    /// <summary>
    /// Makes an operator of single-precision functions that write their product into their second argument, which
    /// starts as zeros. Both arrays are used again for later products, so a function must keep neither.
    /// </summary>
    /// <param name="rows">The length of Ax.</param>
    /// <param name="columns">The length of x.</param>
    /// <param name="multiply">Gives Ax.</param>
    /// <param name="multiplyTranspose">
    /// Gives Aᵀy. Test it with <see cref="CheckTranspose"/>. Without it only Vanilla can run.
    /// </param>
    /// <param name="precision">
    /// The functions' error relative to ‖A‖₂‖x‖, from <see cref="SinglePrecision"/> to 0.01. If omitted, a run
    /// measures it, or on a small budget takes <see cref="SinglePrecision"/> times the root of the longer side. The
    /// rounding of x to single precision is allowed for besides.
    /// </param>
    public static LinearOperator FromSingleFunctions(
        int rows, int columns, Action<float[], float[]> multiply,
        Action<float[], float[]>? multiplyTranspose = null, double? precision = null)
    {
        Guard.Range(precision, precision is null or >= SinglePrecision, "from 2^-23 to 0.01");
        return new SingleFunctionOperator(rows, columns, multiply, multiplyTranspose, precision);
    }

    /// <summary>Makes an operator of single-precision functions that return their product.</summary>
    /// <inheritdoc
    ///     cref="FromSingleFunctions(int, int, Action{float[], float[]}, Action{float[], float[]}, double?)"/>
    public static LinearOperator FromSingleFunctions(
        int rows, int columns, Func<float[], float[]> multiply,
        Func<float[], float[]>? multiplyTranspose = null, double? precision = null) =>
        FromSingleFunctions(
            rows, columns, FunctionOperator.Writing(multiply)!, FunctionOperator.Writing(multiplyTranspose), precision);

    /// <summary>
    /// Makes the real operator of twice the size, and the same norm, of complex functions that write their product
    /// into their second argument, which starts as zeros. Both arrays are used again, so a function must keep neither.
    /// </summary>
    /// <param name="rows">The length of Ax, in complex numbers.</param>
    /// <param name="columns">The length of x, in complex numbers.</param>
    /// <param name="multiply">Gives Ax.</param>
    /// <param name="multiplyAdjoint">
    /// Gives the product with the conjugate transpose. Test it with <see cref="CheckTranspose"/>. Without it only
    /// Vanilla can run.
    /// </param>
    /// <param name="precision">The error of a product relative to ‖A‖₂‖x‖. If omitted, a run measures it.</param>
    public static LinearOperator FromComplexFunctions(
        int rows, int columns, Action<Complex[], Complex[]> multiply,
        Action<Complex[], Complex[]>? multiplyAdjoint = null, double precision = DoublePrecision) =>
        new ComplexFunctionOperator(rows, columns, multiply, multiplyAdjoint, precision);

    /// <summary>Makes the real operator of twice the size of complex functions that return their product.</summary>
    /// <inheritdoc
    ///     cref="FromComplexFunctions(int, int, Action{Complex[], Complex[]}, Action{Complex[], Complex[]}, double)"/>
    public static LinearOperator FromComplexFunctions(
        int rows, int columns, Func<Complex[], Complex[]> multiply,
        Func<Complex[], Complex[]>? multiplyAdjoint = null, double precision = DoublePrecision) =>
        FromComplexFunctions(
            rows, columns, FunctionOperator.Writing(multiply)!, FunctionOperator.Writing(multiplyAdjoint), precision);
}
