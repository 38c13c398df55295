namespace NormBound;

/// <summary>A matrix as the judge of solves: it gives each residual b − Ax, and a true bound on its error.</summary>
internal abstract class Residuals(int rows, int columns)
{
    public int Rows => rows;

    public int Columns => columns;

    /// <summary>
    /// Overwrites each residual with b − Ax, or b − Aᵀx, and each error with an upper bound on the residual's distance
    /// from the exact one, for the matrix that was meant.
    /// </summary>
    public abstract void Compute(
        ReadOnlySpan<double[]> rightSides, ReadOnlySpan<double[]> solutions, ReadOnlySpan<double[]> residuals,
        Span<double> errors, bool transposed);

    /// <summary>The same for one vector. Returns the error.</summary>
    public double Compute(double[] rightSide, double[] solution, double[] residual, bool transposed)
    {
        Span<double> error = [0];
        Compute([rightSide], [solution], [residual], error, transposed);
        return error[0];
    }
}
