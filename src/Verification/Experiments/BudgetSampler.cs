namespace NormBound.Verification.Experiments;

/// <summary>
/// Draws every contender's estimate at the budgets 3, 6, 9, … from a spectrum, which is exact in distribution.
/// The contenders share their probes: each keeps its own distribution, and a draw costs a fifth as much.
/// </summary>
internal sealed class BudgetSampler
{
    // The products by which one budget exceeds the last.
    private const int Products = 3;

    // Far below what sampling can tell.
    private const double LanczosResolution = 1e-5;

    private readonly ProbeSampler probes;
    private readonly SpectrumLanczos lanczos;
    private readonly Contender[] contenders;
    private readonly Plan[,] plans;
    private readonly PooledInterval[,] intervals;

    // The last draw: ‖Ax‖ of every probe, and ‖AᵀAx‖/‖Ax‖ of every third.
    private readonly double[] images;
    private readonly double[] ratios;

    // The first probes are also Lanczos starts. Each has its ‖x‖², and as many γ as any contender uses.
    private readonly double[] weights;
    private readonly double[][] gammas;

    public BudgetSampler(Spectrum spectrum, Contender[] contenders, int budgets, Generator generator)
    {
        this.contenders = contenders;
        probes = new ProbeSampler(spectrum, generator);
        lanczos = new SpectrumLanczos(spectrum);
        plans = new Plan[contenders.Length, budgets];
        intervals = new PooledInterval[contenders.Length, budgets];
        for (int c = 0; c < contenders.Length; c++)
        {
            for (int b = 0; b < budgets; b++)
                Prepare(c, b, order: (int)spectrum.Count);
        }

        images = new double[Products * budgets];
        ratios = new double[budgets];
        gammas = RoomForRuns(contenders, images.Length);
        weights = new double[gammas.Length];
    }

    public void Draw()
    {
        for (int i = 0; i < images.Length; i++)
        {
            images[i] = probes.NextImage();
            if (i % Products == 0)
                ratios[i / Products] = probes.Ratio(images[i]);
            if (i < gammas.Length)
                weights[i] = lanczos.Run(probes, gammas[i]);
        }
    }

    /// <summary>A contender's estimate in the last draw, with a budget of 3·(budget + 1) products.</summary>
    public double Estimate(int contender, int budget)
    {
        Method method = contenders[contender].Method;
        if (method == Method.Lanczos)
            return UpperEnd(intervals[contender, budget], contenders[contender].Steps(ProductsOf(budget)));

        (int repeats, double theta) = plans[contender, budget];

        // This one needs the angle between two images, and so has probes of its own.
        if (method == Method.Deflated)
            return theta * probes.NextStatistic(method);

        var estimator = ProbeEstimator.For(method);
        double largest = 0;
        for (int i = 0; i < repeats; i++)
        {
            double statistic = method == Method.Vanilla
                ? images[i]
                : estimator.Statistic(images[Products * i], ratios[i], images[(Products * i) + 1]);
            largest = Math.Max(largest, statistic);
        }

        return theta * largest;
    }

    private static int ProductsOf(int budget) => Products * (budget + 1);

    private static double[][] RoomForRuns(Contender[] contenders, int products)
    {
        Contender[] withRuns = Array.FindAll(contenders, contender => contender.Method == Method.Lanczos);
        double[][] room = new double[withRuns.Select(each => each.Starts(products)).DefaultIfEmpty().Max()][];
        for (int start = 0; start < room.Length; start++)
        {
            int steps = withRuns.Where(each => start < each.Starts(products)).Max(each => each.Steps(products));
            room[start] = new double[steps];
        }

        return room;
    }

    private void Prepare(int index, int budget, int order)
    {
        Contender contender = contenders[index];
        int products = ProductsOf(budget);
        if (contender.Method == Method.Lanczos)
        {
            int starts = contender.Starts(products);
            intervals[index, budget] = new(order, order, Contender.Delta, starts, contender.Steps(products));
        }
        else
        {
            var estimator = ProbeEstimator.For(contender.Method);
            plans[index, budget] = estimator.PlanFor(Contender.Delta, contender.Calibration, products);
        }
    }

    private double UpperEnd(PooledInterval interval, int steps)
    {
        interval.Clear();
        for (int start = 0; start < interval.Runs.Length; start++)
        {
            Tridiagonal run = interval.Runs[start];
            run.Begin(weights[start]);
            foreach (double gamma in gammas[start].AsSpan(0, steps))
                interval.Add(run, gamma);
        }

        return interval.Upper(error: default, LanczosResolution);
    }
}
