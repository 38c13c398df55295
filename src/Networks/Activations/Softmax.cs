namespace NormBound.Networks;

/// <summary>
/// The softmax p of each row, or its logarithm. The derivative diag(p) − ppᵀ has a norm of at most ½. That of the
/// logarithm is the projection I − 1pᵀ, whose norm is at most the root of the row's length.
/// </summary>
/// <param name="Rows">The entries of each row.</param>
/// <param name="RowOfEntry">The row of each entry, which serves as its channel.</param>
/// <param name="IsLogarithm">Whether the result is log p.</param>
internal sealed record Softmax(Windows Rows, int[] RowOfEntry, bool IsLogarithm)
    : Activation(Centre: 0, IsLogarithm ? Upward.Root(Rows[0].Length) : 0.5, RowOfEntry, RowOfEntry)
{
    public override double[] Evaluate(double[] argument) =>
        IsLogarithm ? Logarithms(argument) : Probabilities(argument);

    /// <summary>The top entry's change is taken off first, so that nothing cancels where its p is nearly 1.</summary>
    public override LinearOperator Derivative(double[] argument)
    {
        double[] p = Probabilities(argument);
        int[] tops = MaxPool.Winners(Rows, argument);
        int[] topOfEntry = Array.ConvertAll(RowOfEntry, row => tops[row]);
        LinearOperator centred = LinearOperator.Identity(p.Length) - Maps.Selection(topOfEntry, p.Length);
        LinearOperator weighted = Maps.Diagonal([.. p.Select((entry, i) => topOfEntry[i] == i ? 0 : entry)]) * centred;
        LinearOperator means = Maps.Selection(RowOfEntry, Rows.Count) * (Maps.Averages(Rows, _ => 1) * weighted);
        return IsLogarithm ? centred - means : weighted - (Maps.Diagonal(p) * means);
    }

    private double[] Probabilities(double[] argument) => Array.ConvertAll(Logarithms(argument), Math.Exp);

    private double[] Logarithms(double[] argument)
    {
        int[] tops = MaxPool.Winners(Rows, argument);
        double[] shifted = [.. argument.Select((entry, i) => entry - argument[tops[RowOfEntry[i]]])];
        double[] sums = new double[Rows.Count];
        for (int i = 0; i < shifted.Length; i++)
            sums[RowOfEntry[i]] += Math.Exp(shifted[i]);
        return [.. shifted.Select((entry, i) => entry - Math.Log(sums[RowOfEntry[i]]))];
    }
}
