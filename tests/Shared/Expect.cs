namespace NormBound.Tests;

internal static class Expect
{
    public static void Close(double expected, double actual, double relative, object? what = null) =>
        Assert.True(expected == actual || Math.Abs(actual - expected) <= relative * Math.Abs(expected), $"{what}: expected {expected} to {relative} relative, got {actual}");

    /// <summary>Entry by entry, relative to the largest.</summary>
    public static void Close(double[] expected, double[] actual, double relative, object? what = null)
    {
        Assert.Equal(expected.Length, actual.Length);
        double error = expected.Zip(actual, (a, b) => Math.Abs(a - b)).Aggregate(Math.Max);
        Assert.True(error <= relative * expected.Max(Math.Abs), $"{what}: off by {error} in entries up to {expected.Max(Math.Abs)}");
    }

    /// <summary>Both products of the operator are those of the matrix.</summary>
    public static void SameMatrix(Matrix<double> expected, LinearOperator actual, RandomSource random, object? what = null, double relative = 1e-11)
    {
        Assert.Equal((expected.RowCount, expected.ColumnCount), (actual.Rows, actual.Columns));
        double[] x = random.NextNormals(actual.Columns), y = random.NextNormals(actual.Rows), image = random.NextNormals(actual.Rows), back = random.NextNormals(actual.Columns);

        // The destinations start dirty, and the scale is the matrix's, since a product may happen to cancel.
        actual.Apply(x, image);
        actual.ApplyTranspose(y, back);
        double scale = expected.Enumerate().Max(Math.Abs);
        Close([scale, .. expected * CreateVector.Dense(x)], [scale, .. image], relative, what);
        Close([scale, .. expected.Transpose() * CreateVector.Dense(y)], [scale, .. back], relative, $"{what}, transposed");
    }

    /// <summary>The interval holds a norm that is itself known to <paramref name="error"/>.</summary>
    public static void Holds(double norm, NormEstimate estimate, object? what = null, double error = 1e-14) =>
        Assert.True(estimate.Lower <= norm * (1 + error) && norm * (1 - error) <= estimate.Upper, $"{what}: {norm} is outside {estimate}");

    public static void Refuses<T>(string cause, Func<object?> call)
        where T : Exception => Assert.Contains(cause, Assert.ThrowsAny<T>(call).Message, StringComparison.Ordinal);
}
