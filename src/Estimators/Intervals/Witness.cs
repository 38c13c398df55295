namespace NormBound.Methods;

/// <summary>
/// A unit vector x with a large gain ‖Ax‖, which is a lower bound on the norm however x was found. The runs keep no
/// vectors, so the best one is made again, and the pivot test's own combination of its vectors is summed on the way:
/// <code>
///     y₁ = v₁,    yⱼ₊₁ = vⱼ₊₁ + lⱼ·yⱼ        until the pivot for the aim σ is no longer positive
/// </code>
/// The part of y on the right of A then has a gain of σ or more, up to the errors.
/// Cost: about the products of one start, and one more.
/// </summary>
internal sealed class Witness(LanczosPlan plan, PooledInterval interval, IEnumerable<double[]> starts)
{
    // Run alone, a start is rounded differently than in a block, and may take longer.
    private const int Patience = 2;

    private readonly LinearOperator matrix = plan.Errors.Operator;

    /// <summary>x, once it has been made.</summary>
    public double[]? Right { get; private set; }

    /// <summary>Ax/‖Ax‖, if the caller wants it.</summary>
    public double[]? Left { get; private set; }

    /// <summary>The computed ‖Ax‖, or 0.</summary>
    public double Gain { get; private set; }

    /// <summary>Whether a start has been run again.</summary>
    public bool HasRun { get; private set; }

    private Budget Budget => plan.Budget.Reserve ?? plan.Budget;

    /// <summary>Whether the budget allows the steps that reach this aim, and the last product.</summary>
    public bool CanReach(double aim) => Quickest(aim).Steps < Budget.StepsFor(vectors: 1);

    /// <summary>Makes x and its product, and returns x.</summary>
    public double[] Make(double aim)
    {
        Right = Approach(aim, Budget, productsKept: 1);
        int imageLength = plan.Request.WantsImage ? matrix.Rows : Sweep.ImageLength(matrix);
        var sweep = new Sweep([Right], [new double[imageLength]], returns: []);
        matrix.Run(sweep);
        Budget.SpendRounds(moreProducts: 1, moreRounds: 1);
        Gain = sweep.ImageNorms[0];
        plan.Errors.Observe(Gain, mismatch: 0);
        if (plan.Request.WantsImage)
            Left = DirectionOf(sweep.Images[0]);
        plan.Request.Progress?.Report(plan.Budget.Products);
        return Right;
    }

    /// <summary>A unit vector whose gain is the aim, or as near as the budget allows with a last round kept.</summary>
    public double[] Approach(double aim, Budget budget, int productsKept)
    {
        (int run, int steps) = Quickest(aim);
        int stepsKept = Math.Min(productsKept, Budget.StepsInRound);
        int affordable = Math.Min(budget.ProductsLeft - productsKept, budget.StepsLeft - stepsKept);
        long rounds = Math.Min((long)Patience * steps, affordable) / Budget.StepsInRound;

        HasRun = true;
        double[] start = starts.ElementAt(run);
        var vectors = new GolubKahan(matrix, [start]);
        double[] sum = [.. start];
        AddVectors(vectors, aim, Budget.StepsInRound * (int)rounds, budget, sum);
        plan.Errors.Observe(vectors.LargestGamma, vectors.LargestMismatch);
        Vectors.MakeUnit(sum);
        return sum;
    }

    /// <summary>Every unit vector is a singular vector of the zero matrix.</summary>
    private static double[] DirectionOf(double[] image)
    {
        if (Vectors.MakeUnit(image) == 0)
            image[0] = 1;
        return image;
    }

    /// <summary>The run that reached the aim in the fewest steps.</summary>
    private (int Run, int Steps) Quickest(double aim)
    {
        (int Run, int Steps)? quickest = null;
        for (int run = 0; run < interval.Runs.Length && aim > 0; run++)
        {
            if (interval.Runs[run].StepsToReach(aim) is int steps && !(quickest?.Steps <= steps))
                quickest = (run, steps);
        }

        return quickest ?? (0, 0);
    }

    private void AddVectors(GolubKahan vectors, double aim, int mostSteps, Budget budget, double[] sum)
    {
        double[] newest = new double[sum.Length];
        double pivot = 1;
        double weight = 1;
        for (int step = 1; step <= mostSteps && pivot > 0; step++)
        {
            if (!vectors.HasGammas)
                Multiply(vectors, budget, stepsLeft: mostSteps - step + 1);
            double scaled = vectors.TakeGammas()[0].Gamma / aim;
            if (scaled == 0)
                return;
            double l = scaled / pivot;
            pivot = 1 - (scaled * l);
            weight *= l;

            // Only every second vector lies on the right.
            if (step % 2 == 0)
            {
                vectors.CopyNewestOnRight(newest);
                Vectors.Combine(weight, sum, 1, newest, sum);
                weight = 1;
            }
        }
    }

    private void Multiply(GolubKahan vectors, Budget budget, int stepsLeft)
    {
        plan.Request.Cancellation.ThrowIfCancellationRequested();
        int steps = Math.Min(vectors.StepsInSweep, stepsLeft);
        vectors.Multiply(steps);
        budget.Spend(steps, steps);
        plan.Request.Progress?.Report(plan.Budget.Products);
    }
}
