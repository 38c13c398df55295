namespace NormBound.Tests.Properties;

/// <summary>Sums in single precision: their stated error, and the runs that use them.</summary>
public class SingleSumsProperties
{
    private const int Starts = SinglePanel.Starts;

    // The least square matrix that is offered such sums has 2²¹ entries.
    private const int Order = 1450;

    private static readonly int[] All = [.. Enumerable.Range(0, Starts)];

    /// <summary>The sides reach past a panel and past a piece of a row, and may be shorter than a chunk.</summary>
    [GateProperty(12)]
    public void A_sweep_errs_within_its_bound_at_any_scale(Seeded test)
    {
        RandomSource random = test.Random();
        int rows = random.Next(1, 36);
        int columns = random.Pick(random.Next(1, 50), random.Next(250, 300));
        Matrix<double> entries = random.Pick(random.Gaussian(rows, columns), Constant(rows, columns, random));
        double scale = random.Pick(1, 1e-7, 1e6);

        // The short vectors underflow as floats, or their images are too short to be returned in one pass.
        double[] lengths = [1, 1, 1e6, 1e-12, 1e-30, 1e-42];
        double[][] inputs = Array.ConvertAll(lengths, length =>
            (length * random.Pick(random.Gaussian(1, columns), Constant(1, columns, random))).ToRowMajorArray());
        ErrorAudit audit = AuditOf(scale * entries);
        audit.CheckForward(inputs, returns: Starts, All);
        inputs[^1] = inputs[^2] = inputs[0];
        audit.CheckForward(inputs, returns: Starts, All);
    }

    /// <summary>The control: on constant vectors the roundings lean one way, to a fair share of the bound.</summary>
    [GateProperty(1)]
    public void Constant_vectors_come_near_the_bound(Seeded test)
    {
        const int Rows = SinglePanel.Terms;
        const int Columns = SinglePanel.Terms * SinglePanel.Chunk;
        RandomSource random = test.Random();
        double worstOfImages = 0, worstOfReturns = 0;
        for (int trial = 0; trial < 300; trial++)
        {
            float entry = (float)random.LogUniform(1, 2);
            var a = new SingleSumsOperator(new(Rows, Columns, Enumerable.Repeat(entry, Rows * Columns).ToArray()));
            Sweep sweep = Run(a, Array.ConvertAll(All, _ => Constant(1, Columns, random).ToRowMajorArray()));
            double stated = a.Error(ErrorUse.Whole).At(entry * Math.Sqrt(Rows * Columns)) / Math.Sqrt(Rows * Columns);
            for (int i = 0; i < Starts; i++)
            {
                (double x, double y) = (sweep.Inputs[i][0], sweep.Images[i][0]);
                worstOfImages = Math.Max(worstOfImages, Math.Abs((y / x / Columns) - entry) / stated);
                worstOfReturns = Math.Max(worstOfReturns, Math.Abs((sweep.Returns[i][0] / y / Rows) - entry) / stated);
            }
        }

        Assert.InRange(worstOfImages, 0.15, 1);
        Assert.InRange(worstOfReturns, 0.15, 1);
    }

    /// <summary>Where the signs are mixed, no product comes near the worst case, so this compares bounds.</summary>
    [GateProperty(5)]
    public void The_bound_covers_sixteen_roundings_of_every_term_and_one_of_the_input(Seeded test)
    {
        RandomSource random = test.Random();
        Matrix<double> signs = random.Gaussian(random.Next(16, 40), random.Next(16, 40)).PointwiseSign();
        double worstCase = Math.ScaleB((16 * signs.FrobeniusNorm()) + signs.L2Norm(), -24);
        double stated = new SingleSumsOperator(Floats(signs)).Error(ErrorUse.Whole).At(signs.L2Norm());
        Assert.InRange(stated, worstCase, 1.001 * worstCase);
    }

    [GateProperty(3)]
    public void Both_widths_of_vector_give_the_same_bits(Seeded test)
    {
        RandomSource random = test.Random();
        DenseOperator<float> a = Floats(random.Gaussian(random.Next(500, 600), random.Next(530, 600)));
        double[][] inputs = Array.ConvertAll(All, _ => random.NextNormals(a.Columns));
        Sweep wide = Run(new SingleSumsOperator(a) { UsesWideVectors = true }, inputs);
        Sweep narrow = Run(new SingleSumsOperator(a) { UsesWideVectors = false }, inputs);
        Sweep exact = Run(a, inputs);
        for (int i = 0; i < Starts; i++)
        {
            Assert.Equal(wide.Images[i], narrow.Images[i]);
            Assert.Equal(wide.Returns[i], narrow.Returns[i]);
            Vectors.AddScaled(-1, exact.Returns[i], wide.Returns[i]);
            Assert.InRange(Vectors.Norm(wide.Returns[i]) / Vectors.Norm(exact.Returns[i]), 1e-9, 1e-5);
        }
    }

    [GateProperty(1)]
    public void Bound_uses_them_only_where_they_should_meet_the_tolerance(Seeded test)
    {
        float[] entries = Array.ConvertAll(test.Random().NextNormals(Order * Order), entry => (float)entry);
        LinearOperator a = new DenseOperator<float>(Order, Order, entries);
        NormEstimate fine = SpectralNorm.Bound(a, tolerance: 1e-4, seed: test.Seed);
        Assert.Equal(3, fine.Starts);
        foreach (LinearOperator either in new[] { a, a.Transpose() })
        {
            NormEstimate quick = SpectralNorm.Bound(either, seed: test.Seed);
            Assert.Equal((Starts, true, Guarantee.Probable), (quick.Starts, quick.Converged, quick.Guarantee));
            Assert.InRange(fine.Upper, quick.Lower, double.MaxValue);
            Assert.InRange(fine.Lower, 0, quick.Upper);

            // A witness from the kept steps takes one product.
            Assert.InRange(quick.Products % Starts, 0, 1);
        }

        // These rounds hold one run at its worst, but not two.
        Assert.Equal(3, SpectralNorm.Bound(a, rounds: 40, tolerance: 0.02, seed: test.Seed).Starts);
        LinearOperator huge = new DenseOperator<float>(Order, Order, Array.ConvertAll(entries, entry => 1e30f * entry));
        Assert.Equal(3, SpectralNorm.Bound(huge, tolerance: 1, seed: test.Seed).Starts);
    }

    [Fact]
    public void The_error_follows_entries_that_change_between_calls()
    {
        float[] entries = new float[Order * Order];
        LinearOperator a = new DenseOperator<float>(Order, Order, entries);
        foreach (float entry in new[] { 1f, 1000f })
        {
            Array.Fill(entries, entry);
            Expect.Close(entry * Order, a.Coarse!.Error(ErrorUse.Whole).Size, 1e-9);
        }
    }

    /// <summary>All the singular values of a Hadamard matrix are equal, which magnifies the errors most.</summary>
    [GateProperty(1)]
    public void Where_they_fail_the_same_starts_are_run_in_double(Seeded test)
    {
        const int Side = 2048;
        const double Tolerance = 0.004;
        float[] entries = new float[Side * Side];
        for (int k = 0; k < entries.Length; k++)
            entries[k] = int.IsEvenInteger(int.PopCount((k / Side) & k)) ? 1 : -1;
        LinearOperator a = new DenseOperator<float>(Side, Side, entries);
        NormEstimate again = SpectralNorm.Bound(a, tolerance: Tolerance, seed: test.Seed);
        NormEstimate plain = SpectralNorm.Bound(a, tolerance: Tolerance, starts: Starts, seed: test.Seed);
        Assert.True(again.Converged);
        Assert.InRange(Math.Sqrt(Side), again.Lower, again.Upper);
        Assert.Equal((plain.Lower, plain.Upper), (again.Lower, again.Upper));
        Assert.True(again.Products > plain.Products);
    }

    private static Matrix<double> Constant(int rows, int columns, RandomSource random) =>
        CreateMatrix.Dense(rows, columns, random.LogUniform(0.5, 1));

    private static DenseOperator<float> Floats(Matrix<double> matrix) =>
        new(matrix.RowCount, matrix.ColumnCount, matrix.ToSingle().ToRowMajorArray());

    private static ErrorAudit AuditOf(Matrix<double> matrix) =>
        new(ExactExpression.Leaf("single sums", new SingleSumsOperator(Floats(matrix)), matrix.ToSingle().ToDouble()));

    private static Sweep Run(LinearOperator a, double[][] inputs)
    {
        var sweep = new Sweep(a, inputs, returns: Starts);
        a.Run(sweep);
        return sweep;
    }
}
