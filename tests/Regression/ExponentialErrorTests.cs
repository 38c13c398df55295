using System.Numerics;

namespace NormBound.Tests.Regression;

/// <summary>The proved error of the derivative of exp. The seeds are constants, so no run fails by chance.</summary>
public class ExponentialErrorTests
{
    private const long Seed = 1;

    // Ordinary directions, ones whose products underflow, and ones that lift an underflowed derivative back into view.
    private static readonly double[] Scales = [1, 1e-318, 1e100];

    private static readonly Dictionary<string, Matrix<double>> Points = new()
    {
        ["scalar"] = Shift(3, order: 1),
        ["zero"] = Shift(0),
        ["symmetric"] = Symmetric(20),
        ["symmetric and clustered"] = Symmetric(1e-9) + Shift(2),
        ["symmetric and stiff"] = CreateMatrix.Dense(5, 5, (i, j) => -1e3 / (i + j + 1)),
        ["symmetric and very negative"] = Symmetric(5) - Shift(600),
        ["symmetric and tiny"] = Symmetric(1e-320),
        ["general"] = General(20),
        ["general and very negative"] = General(5) - Shift(600),
        ["general and very positive"] = General(5) + Shift(400),
        ["general and tiny"] = General(1e-310),
        ["skew"] = General(500) - General(500).Transpose(),
        ["nearly defective"] = Rotated(Nilpotent(8) + CreateMatrix.DenseDiagonal(4, 4, i => 1 + (1e-9 * i))),
        ["one heavy row"] = CreateMatrix.Dense(9, 9, (i, j) => i == 0 ? 0.99 : 0),
    };

    public static TheoryData<string> Names => [.. Points.Keys];

    [Theory, MemberData(nameof(Names))]
    public void Products_are_within_a_bound_that_is_small_and_relative(string name)
    {
        ErrorBound error = CheckProducts(Points[name]);
        Assert.InRange(error.Relative, Upward.UnitRoundoff, 1e-10);
        Assert.Equal(0, error.Absolute);
    }

    [Theory, InlineData(740), InlineData(800)]
    public void A_derivative_that_underflows_has_an_absolute_bound(double shift)
    {
        foreach (Matrix<double> h in new[] { Symmetric(2), General(2) })
            Assert.InRange(CheckProducts(h - Shift(shift)).Absolute, double.Epsilon, 1e-320);
    }

    [Theory, InlineData(2), InlineData(5), InlineData(30)]
    public void Ordinary_matrices_are_guaranteed_to_one_percent(int order)
    {
        foreach (Matrix<double> h in new[] { Symmetric(20, order), General(20, order) })
        {
            NormEstimate estimate = SpectralNorm.Bound(LinearOperator.ExponentialDerivative(h), seed: Seed);
            Assert.Equal((true, StopReason.Tolerance), (estimate.IsGuaranteed, estimate.StopReason));
        }
    }

    /// <summary>The derivative at a triangular N has the norm of that at QNQ, and no cancellation.</summary>
    [Theory, InlineData(20, true), InlineData(200, false), InlineData(500, false)]
    public void Far_from_normal_the_interval_holds_but_is_guaranteed_only_with_a_proof(double size, bool isProved)
    {
        double norm = Norm(LinearOperator.ExponentialDerivative(Nilpotent(size)));
        LinearOperator rotated = LinearOperator.ExponentialDerivative(Rotated(Nilpotent(size)));
        Assert.Equal(isProved, rotated.Traits.ErrorBasis == Guarantee.Certain);
        Assert.All(Enumerable.Range(0, 20), seed =>
        {
            NormEstimate estimate = SpectralNorm.Lanczos(rotated, seed: seed);
            Expect.Holds(norm, estimate, size, error: 1e-12);
            Assert.Equal(isProved, estimate.IsGuaranteed);
            Assert.InRange(estimate.Upper, 0, 1.5 * estimate.Lower);
            Assert.True(isProved || estimate.StopReason == StopReason.Precision);
        });
        foreach (Method method in Matrices.ThreeProductMethods)
            Assert.Equal(isProved, method.Estimate(2 * rotated, Seed).IsGuaranteed);
    }

    [Fact]
    public void A_matrix_that_rounding_swamps_is_refused()
    {
        Matrix<double> tooFar = Rotated(Nilpotent(2000));
        Expect.Refuses<ArithmeticException>("far from normal", () => LinearOperator.ExponentialDerivative(tooFar));
    }

    private static ErrorBound CheckProducts(Matrix<double> h)
    {
        LinearOperator derivative = LinearOperator.ExponentialDerivative(h);
        ErrorBound error = derivative.Error(ErrorUse.Whole);
        double norm = Norm(derivative);
        Assert.InRange(norm, 0, error.Size + (h.RowCount * error.At(norm))); // Its n² columns each have an error.
        var random = new RandomSource(Seed);
        foreach (double scale in Scales.Where(scale => double.IsFinite(scale * norm)))
        {
            Matrix<double> x = scale * random.Gaussian(h.RowCount, h.RowCount);
            double[] flat = x.ToRowMajorArray();
            double length = Vectors.Norm(flat);
            double bound = (error.Relative * (norm * length)) + (error.Absolute * length) + error.Underflow;
            Assert.InRange(Exact.Distance(h, x, derivative.Apply(flat)), 0, bound);
            Assert.InRange(Exact.Distance(h.Transpose(), x, derivative.ApplyTranspose(flat)), 0, bound);
        }

        return error;
    }

    /// <summary>The dense matrix is scaled first, because the SVD fails near the ends of the doubles' range.</summary>
    private static double Norm(LinearOperator a)
    {
        double[][] units = CreateMatrix.DenseIdentity<double>(a.Columns).ToColumnArrays();
        Matrix<double> dense = CreateMatrix.DenseOfColumnArrays(units.Select(unit => a.Apply(unit)));
        double largest = dense.Enumerate().Max(Math.Abs);
        return largest == 0 ? 0 : largest * dense.Map(entry => entry / largest).L2Norm();
    }

    private static Matrix<double> Shift(double by, int order = 5) => CreateMatrix.DenseDiagonal(order, by);

    private static Matrix<double> General(double norm, int order = 5)
    {
        Matrix<double> gaussian = new RandomSource(Seed).Gaussian(order, order);
        return gaussian * (norm / gaussian.L2Norm());
    }

    private static Matrix<double> Symmetric(double size, int order = 5) =>
        General(size / 2, order) + General(size / 2, order).Transpose();

    private static Matrix<double> Nilpotent(double size) => CreateMatrix.Dense(4, 4, (i, j) => j == i + 1 ? size : 0);

    /// <summary>QHQ, where Q is Hadamard's matrix, scaled to be orthogonal.</summary>
    private static Matrix<double> Rotated(Matrix<double> h)
    {
        Matrix<double> q = CreateMatrix.Dense(4, 4, (i, j) => int.PopCount(i & j) % 2 == 0 ? 0.5 : -0.5);
        return q * h * q;
    }

    /// <summary>A matrix of integers times a power of two, cut to 200 bits after each operation.</summary>
    private sealed record Exact(int Order, BigInteger[] Entries, int Exponent)
    {
        private const int Bits = 200;

        // With ‖H/2ˢ‖ ≤ 2⁻⁸, the series drops less than 2⁻¹⁴⁰.
        private const int ExtraSquarings = 8;
        private const int Terms = 14;

        /// <summary>The Frobenius distance of a computed product from the derivative at H in the direction X.</summary>
        public static double Distance(Matrix<double> h, Matrix<double> x, double[] computed)
        {
            int order = h.RowCount;
            int squarings = Math.Max(0, Math.ILogB(h.FrobeniusNorm()) + 1) + ExtraSquarings;
            Exact point = Of(order, h.ToRowMajorArray(), -squarings);
            Exact direction = Of(order, x.ToRowMajorArray(), -squarings);
            Exact identity = Of(order, Shift(1, order).ToRowMajorArray());
            Exact power = identity;
            Exact change = Of(order, new double[computed.Length]);
            for (int k = Terms; k >= 1; k--)
            {
                change = ((direction * power) + (point * change)) / k;
                power = identity + (point * power / k);
            }

            for (int step = 0; step < squarings; step++)
                (power, change) = (power * power, (change * power) + (power * change));
            Exact miss = change + (Of(order, computed) / -1);
            return Vectors.Norm([.. miss.Entries.Select(entry => Math.ScaleB((double)entry, miss.Exponent))]);
        }

        public static Exact operator +(Exact a, Exact b)
        {
            int exponent = Math.Min(a.Exponent, b.Exponent);
            (int left, int right) = (a.Exponent - exponent, b.Exponent - exponent);
            return Cut(a.Order, [.. a.Entries.Zip(b.Entries, (x, y) => (x << left) + (y << right))], exponent);
        }

        public static Exact operator *(Exact a, Exact b)
        {
            int n = a.Order;
            var sums = new BigInteger[n * n];
            for (int i = 0; i < sums.Length; i++)
            {
                for (int k = 0; k < n; k++)
                    sums[i] += a.Entries[(i / n * n) + k] * b.Entries[(k * n) + (i % n)];
            }

            return Cut(n, sums, a.Exponent + b.Exponent);
        }

        public static Exact operator /(Exact a, int k) =>
            Cut(a.Order, [.. a.Entries.Select(entry => (entry << Bits) / k)], a.Exponent - Bits);

        private static Exact Of(int order, double[] entries, int exponent = 0)
        {
            double largest = Math.Max(entries.Max(Math.Abs), double.Epsilon);
            int lift = Bits - Math.ILogB(largest);
            return new(order, [.. entries.Select(entry => new BigInteger(Math.ScaleB(entry, lift)))], exponent - lift);
        }

        private static Exact Cut(int order, BigInteger[] entries, int exponent)
        {
            int excess = (int)Math.Max(0, entries.Max(entry => entry.GetBitLength()) - Bits);
            return new(order, [.. entries.Select(entry => entry >> excess)], exponent + excess);
        }
    }
}
