global using MathNet.Numerics.LinearAlgebra;
global using NormBound;
global using NormBound.Distributed;
global using NormBound.Formats;

/// <summary>
/// What the manual's C# fragments take as given. They are compiled by .ci/manual/fragments.py, and never run.
/// </summary>
internal abstract class Given
{
    protected static readonly Matrix<double> matrix = null!;
    protected static readonly int rows = 1, columns = 1;
    protected static readonly float[,,,] kernel = null!;
    protected static readonly Func<double[], double[]> Solve = null!, SolveTranspose = null!;
    protected static readonly Func<float[], float[]> SolveSingle = null!, SolveSingleTranspose = null!;
}
