namespace NormBound.Networks;

/// <summary>The simple linear maps that operations are made of.</summary>
internal static class Maps
{
    /// <summary>In place of an index: the entry is zero.</summary>
    public const int Nowhere = -1;

    public static DiagonalOperator Diagonal(double[] entries) => new(entries.Length, entries);

    public static DiagonalOperator Multiple(double factor, int size) => Diagonal([.. Enumerable.Repeat(factor, size)]);

    /// <summary>Entry i of the result is the entry of the input at the i-th index.</summary>
    public static SparseOperator Selection(int[] indices, int inputs)
    {
        int[] starts = new int[indices.Length + 1];
        for (int i = 0; i < indices.Length; i++)
            starts[i + 1] = starts[i] + (indices[i] == Nowhere ? 0 : 1);
        int[] used = Array.FindAll(indices, index => index != Nowhere);
        return SparseOperator.Of(indices.Length, inputs, starts, used, [.. Enumerable.Repeat(1.0, used.Length)]);
    }

    /// <summary>Entry i of the result is the sum of the i-th window over the i-th divisor.</summary>
    public static SparseOperator Averages(Windows windows, Func<int, double> divisor)
    {
        double[] weights = new double[windows.Indices.Length];
        for (int i = 0; i < windows.Count; i++)
            weights.AsSpan(windows.Starts[i]..windows.Starts[i + 1]).Fill(1 / divisor(i));
        return SparseOperator.Of(windows.Count, windows.Inputs, windows.Starts, windows.Indices, weights);
    }
}
