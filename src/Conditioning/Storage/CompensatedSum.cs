using System.Numerics;
using System.Runtime.CompilerServices;

namespace NormBound.Conditioning;

/// <summary>
/// A sum of products in about twice the precision of a double: the rounding error of each product and of each addition
/// is found exactly, and those errors are summed apart. For n terms whose magnitudes add up to M,
/// <code>
///     |Value − exact| ≤ u·|Value| + γ₂ₙ²·M        apart from underflow
/// </code>
/// Reference: Ogita, Rump and Oishi (2005), Accurate sum and dot product.
/// </summary>
internal struct CompensatedSum(double first)
{
    private double high = first;
    private double low;

    public readonly double Value => high + low;

    /// <summary>The computed M.</summary>
    public double Magnitude { get; private set; } = Math.Abs(first);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(double a, double b)
    {
        double product = a * b;
        Add(product, Math.FusedMultiplyAdd(a, b, -product), Math.Abs(product));
    }

    public void AddLane(in Lanes lanes, int lane) => Add(lanes.High[lane], lanes.Low[lane], lanes.Magnitude[lane]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(double term, double errorOfTerm, double magnitude)
    {
        double sum = high + term;
        double taken = sum - high;
        double errorOfSum = (high - (sum - taken)) + (term - taken);
        high = sum;
        low += errorOfSum + errorOfTerm;
        Magnitude += magnitude;
    }

    /// <summary>One such sum in each lane of a vector.</summary>
    public struct Lanes
    {
        public Vector<double> High;
        public Vector<double> Low;
        public Vector<double> Magnitude;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void AddProducts(Vector<double> a, Vector<double> b)
        {
            Vector<double> term = a * b;
            Vector<double> sum = High + term;
            Vector<double> taken = sum - High;
            Vector<double> errorOfSum = (High - (sum - taken)) + (term - taken);
            High = sum;
            Low += errorOfSum + Vector.FusedMultiplyAdd(a, b, -term);
            Magnitude += Vector.Abs(term);
        }
    }
}
