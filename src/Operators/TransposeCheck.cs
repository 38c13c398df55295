namespace NormBound;

/// <summary>The test ⟨Ax, y⟩ = ⟨x, Aᵀy⟩.</summary>
internal static class TransposeCheck
{
    private const int Trials = 3;

    private const long StreamOfDefects = 1;

    public static void Run(LinearOperator matrix, long seed)
    {
        matrix.RequireTranspose(nameof(matrix.CheckTranspose));
        matrix = new WatchedExpression(matrix).WhereNeeded;
        var generator = Generator.ForProbes(seed);
        double[] x = new double[matrix.Columns];
        double[] y = new double[matrix.Rows];
        double[] imageOfX = new double[matrix.Rows];
        double[] imageOfY = new double[matrix.Columns];
        for (int trial = 0; trial < Trials; trial++)
        {
            generator.FillNormal(x);
            generator.FillNormal(y);
            matrix.Product([x], [imageOfX], transposed: false);
            matrix.Product([y], [imageOfY], transposed: true);

            // With normal x and y, both inner products are about as large as these norms.
            double size = Math.Max(Vectors.FiniteNorm(imageOfX), Vectors.FiniteNorm(imageOfY));
            double difference = Math.Abs(Vectors.Dot(imageOfX, y) - Vectors.Dot(x, imageOfY));

            // So is an error's share of them. The size already has the probes' length in it, and the other parts not.
            ErrorBound error = matrix.Error(ErrorUse.Whole);
            double length = Math.Sqrt(Math.Max(matrix.Rows, matrix.Columns));
            double stated = (error.Relative * size) + (length * error.At(0));
            var defects = new Defects(size, difference, Nonlinearity: null);
            if (defects.BlamesTranspose(stated) && matrix.Traits.ErrorBasis <= Guarantee.Declared)
                defects = defects with { Nonlinearity = length * NonlinearityAt(matrix, x, seed) };
            defects.RequireTranspose(stated);
        }
    }

    /// <summary>A function may be less precise than it says, and then its transpose is not to blame.</summary>
    private static double? NonlinearityAt(LinearOperator matrix, double[] x, long seed)
    {
        Vectors.MakeUnit(x);
        return Defects.At(matrix, x, Generator.ForProbes(seed, StreamOfDefects)).Nonlinearity;
    }
}
