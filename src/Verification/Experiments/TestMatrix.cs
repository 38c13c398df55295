using MathNet.Numerics.LinearAlgebra;

namespace NormBound.Verification.Experiments;

/// <summary>One of the paper's six matrices, as a real operator and as its spectrum, which has a value for every column.</summary>
internal sealed record TestMatrix(string Id, string Title, LinearOperator Operator, Spectrum Spectrum)
{
    /// <summary>The paper does not give its kernel. This one is symmetric both ways, so that its singular values have a closed form.</summary>
    public const string Kernel = "[[-0.1, 0.2, -0.1], [0.4, 0.5, 0.4], [-0.1, 0.2, -0.1]]";

    /// <summary>Whether a draw from the spectrum costs microseconds rather than nanoseconds.</summary>
    public bool IsLarge => Spectrum.Lambdas.Length > 100;

    public static TestMatrix[] All(RandomSource random) =>
    [
        Hilbert(),
        Synthetic("rank-2", "Rank 2", "1,0.3,0x98", random),
        Synthetic("dominant-0.1", "Dominant 0.1", "1,0.1x10,0x89", random),
        Synthetic("dominant-0.5", "Dominant 0.5", "1,0.5x10,0x89", random),
        Frechet(),
        Convolution(),
    ];

    private static TestMatrix Hilbert()
    {
        Matrix<double> matrix = Matrix<double>.Build.Dense(100, 100, (i, j) => 1.0 / (i + j + 1));

        // Values this small are the SVD's rounding.
        return new("hilbert", "Hilbert", matrix, Spectrum.Of([.. Spectrum.From(matrix).Values().Select(value => value > 1e-13 ? value : 0)]));
    }

    private static TestMatrix Synthetic(string id, string title, string values, RandomSource random)
    {
        var spectrum = Spectrum.Parse(values);
        return new(id, title, spectrum.ToMatrix(100, 100, random.NextSeed()), spectrum);
    }

    /// <summary>The derivative of exp at H = −0.01(I⊗T + T⊗I), for T = 81·tridiag(−1, 2, −1) of order 10.</summary>
    private static TestMatrix Frechet()
    {
        Matrix<double> t = Matrix<double>.Build.Dense(10, 10, (i, j) => i == j ? 162 : Math.Abs(i - j) == 1 ? -81 : 0), identity = Matrix<double>.Build.DenseIdentity(10);
        Matrix<double> h = -0.01 * (identity.KroneckerProduct(t) + t.KroneckerProduct(identity));
        double[] eigenvalues = [.. Cosines(10).SelectMany(a => Cosines(10).Select(b => -0.81 * (4 - (a + b))))];

        // Rounding merges the values that differ only in their last bits.
        double[] values = [.. eigenvalues.SelectMany(a => eigenvalues.Select(b => Math.Round(ExponentialDerivativeOperator.DividedDifference(a, b), 13)))];
        return new("frechet", "Fréchet", LinearOperator.ExponentialDerivative(h), Spectrum.Of(values));
    }

    private static TestMatrix Convolution()
    {
        double[,,,] kernel = { { { { -0.1, 0.2, -0.1 }, { 0.4, 0.5, 0.4 }, { -0.1, 0.2, -0.1 } } } };
        double[] values = [.. Cosines(28).SelectMany(down => Cosines(28).Select(across =>
            Math.Abs(kernel[0, 0, 1, 1] + (kernel[0, 0, 0, 1] * down) + (kernel[0, 0, 1, 0] * across) + (kernel[0, 0, 0, 0] * down * across))))];
        return new("resnet", "Convolution", LinearOperator.Convolution(kernel, 28, 28, padding: 1), Spectrum.Of(values));
    }

    /// <summary>The eigenvalues of tridiag(1, 0, 1).</summary>
    private static IEnumerable<double> Cosines(int order) => Enumerable.Range(1, order).Select(k => 2 * Math.Cos(k * Math.PI / (order + 1)));
}
