using System.Numerics;
using System.Runtime.InteropServices;

namespace NormBound;

/// <summary>
/// The user's own complex products, as the real operator of twice the size. Real and imaginary parts alternate in its
/// vectors, as they do in an array of complex numbers. Its transpose is the conjugate transpose.
/// </summary>
internal sealed class ComplexFunctionOperator(
    int rows, int columns, Action<Complex[], Complex[]> multiply, Action<Complex[], Complex[]>? multiplyAdjoint,
    double precision)
    : LinearOperator(Doubled(rows), Doubled(columns), hasTranspose: multiplyAdjoint is not null, precision)
{
    private readonly Action<Complex[], Complex[]> multiply =
        multiply ?? throw new ArgumentNullException(nameof(multiply));

    private readonly CallbackArrays<Complex> arrays = new(rows, columns);

    internal override Traits Traits => Traits.Function(Precision);

    protected override void Multiply(double[] x, double[] destination) =>
        Call(multiply, x, destination, transposed: false);

    protected override void MultiplyTranspose(double[] y, double[] destination) =>
        Call(multiplyAdjoint!, y, destination, transposed: true);

    private static int Doubled(int side)
    {
        Guard.Range(side, side >= 1 && side <= Array.MaxLength / 2, "from 1 to 2^30", "A complex operator's side");
        return 2 * side;
    }

    private void Call(Action<Complex[], Complex[]> function, double[] input, double[] destination, bool transposed)
    {
        using CallbackArrays<Complex>.Lease lease = arrays.Rent(transposed);
        MemoryMarshal.Cast<double, Complex>(input).CopyTo(lease.Input);
        function(lease.Input, lease.Output);
        MemoryMarshal.Cast<Complex, double>(lease.Output).CopyTo(destination);
    }
}
