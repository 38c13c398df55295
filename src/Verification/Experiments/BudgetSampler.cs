namespace NormBound.Verification.Experiments;

/// <summary>
/// Draws every contender's estimate at the budgets 3, 6, 9, … from a spectrum, which is exact in distribution.
/// The contenders share their probes: each keeps its own distribution, and a draw costs a fifth as much.
/// </summary>
internal sealed class BudgetSampler
{
    private readonly ProbeSampler probes;
    private readonly Contender[] contenders;
    private readonly (int Repeats, double Theta)[,] plans;
    private readonly LanczosPolynomials polynomials;
    private readonly long nullity;
    private readonly double[] values;
    private readonly double[] lanczos;
    private readonly double[] images;
    private readonly double[] ratios;
    private readonly double[][] vectors;

    public BudgetSampler(Spectrum spectrum, Contender[] contenders, int budgets, Generator generator)
    {
        (probes, this.contenders, nullity) = (new ProbeSampler(spectrum, generator), contenders, spectrum.Count - spectrum.Degrees.Sum());
        (lanczos, images, ratios) = (new double[budgets], new double[3 * budgets], new double[budgets]);
        values = [.. spectrum.Lambdas.Select(Math.Sqrt), 0];
        vectors = Vectors.Block(3, values.Length);
        polynomials = new LanczosPolynomials(LanczosPolynomials.Threshold(Contender.Delta, (int)spectrum.Count), 3 * budgets);
        plans = new (int, double)[contenders.Length, budgets];
        for (int c = 0; c < contenders.Length; c++)
        {
            for (int b = 0; b < budgets && contenders[c].Method != Method.Lanczos; b++)
                plans[c, b] = Theta.Plan(contenders[c].Method, Contender.Delta, contenders[c].Calibration, 3 * (b + 1));
        }
    }

    public void Draw()
    {
        for (int i = 0; i < images.Length; i++)
        {
            images[i] = probes.NextImage();
            if (i % 3 == 0)
                ratios[i / 3] = probes.Ratio(images[i]);
        }

        RunLanczos();
    }

    /// <summary>A contender's estimate in the last draw, with 3·(budget + 1) products.</summary>
    public double Estimate(int contender, int budget)
    {
        Method method = contenders[contender].Method;
        if (method == Method.Lanczos)
            return lanczos[budget];
        (int repeats, double theta) = plans[contender, budget];
        double largest = 0;
        for (int i = 0; i < repeats; i++)
            largest = Math.Max(largest, method == Method.Vanilla ? images[i] : ProbeMethods.Statistic(method, images[3 * i], ratios[i], images[(3 * i) + 1]));
        return theta * largest;
    }

    /// <summary>Golub–Kahan sees only the length of the start in each singular space, so it runs on the distinct values.</summary>
    private void RunLanczos()
    {
        (double[] previous, double[] current, double[] next) = (vectors[0], vectors[1], vectors[2]);
        for (int j = 0; j < probes.Shares.Length; j++)
            current[j] = Math.Sqrt(probes.Shares[j]);
        current[^1] = Math.Sqrt(probes.NextChiSquare(nullity));
        Vectors.Normalise(current, Vectors.Norm(current), current);
        polynomials.Clear();
        double gamma = 0;
        for (int step = 1; step <= images.Length; step++)
        {
            Vectors.Multiply(values, current, next);
            gamma = Math.Sqrt(Vectors.Orthogonalise(1, gamma, previous, next).Squares);
            Vectors.Normalise(next, gamma, previous);
            (previous, current) = (current, previous);
            polynomials.Add(gamma);
            if (step % 3 == 0)
                lanczos[(step / 3) - 1] = polynomials.Interval(resolution: 1e-6).Upper;
        }
    }
}
