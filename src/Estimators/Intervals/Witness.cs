namespace NormBound.Methods;

/// <summary>
/// A unit vector x with a large gain ‖Ax‖, which is a lower bound on the norm however x was found. It is the pivot
/// test's own combination of the best run's vectors. Unless they were kept, that run is made again to sum them:
/// <code>
///     y₁ = v₁,    yⱼ₊₁ = vⱼ₊₁ + lⱼ·yⱼ        until the pivot for the aim σ is no longer positive
/// </code>
/// The part of y on the right of A then has a gain of σ or more, up to the errors.
/// Cost: one product, and about those of one start if the run is made again.
/// </summary>
internal sealed class Witness(LanczosPlan plan, PooledInterval interval, IEnumerable<double[]> starts)
{
    // Run alone, a start is rounded differently than in a block, and may take longer.
    private const int Patience = 2;

    private readonly LinearOperator matrix = plan.Errors.Operator;

    /// <summary>Where the loop keeps its steps, if the plan has room for that.</summary>
    public KeptSteps? Kept { get; } = plan.KeepsSteps ? new KeptSteps(plan.Starts, plan.Errors.Operator.Columns) : null;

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
    public bool CanReach(double aim) => (Kept is null ? Quickest(aim).Steps : 0) < Budget.StepsFor(vectors: 1);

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
        double[] sum = [.. start];
        Vectors.MakeUnit(sum);
        AddVectors(Kept?.Of(run) ?? RunAgain(start, Budget.StepsInRound * (int)rounds, budget), aim, sum);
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

    private static void AddVectors(IEnumerable<(double Gamma, double[]? Right)> steps, double aim, double[] sum)
    {
        double pivot = 1;
        double weight = 1;
        foreach ((double gamma, double[]? right) in steps)
        {
            double scaled = gamma / aim;
            if (scaled == 0)
                return;
            double l = scaled / pivot;
            pivot = 1 - (scaled * l);
            weight *= l;
            if (right is not null)
            {
                Vectors.Combine(weight, sum, 1, right, sum);
                weight = 1;
            }

            if (!(pivot > 0))
                return;
        }
    }

    /// <summary>Makes each step only when it is asked for. Every second one has a vector on the right.</summary>
    private IEnumerable<(double Gamma, double[]? Right)> RunAgain(double[] start, int mostSteps, Budget budget)
    {
        var vectors = new GolubKahan(matrix, [start]);
        double[] newest = new double[start.Length];
        for (int step = 1; step <= mostSteps; step++)
        {
            if (!vectors.HasGammas)
                Multiply(vectors, budget, stepsLeft: mostSteps - step + 1);
            bool isOnRight = step % 2 == 0;
            if (isOnRight)
                vectors.CopyNewestOnRight(place: 0, newest);
            yield return (vectors.TakeGammas()[0].Gamma, isOnRight ? newest : null);
        }
    }

    private void Multiply(GolubKahan vectors, Budget budget, int stepsLeft)
    {
        plan.Request.Cancellation.ThrowIfCancellationRequested();
        int steps = Math.Min(vectors.StepsInSweep, stepsLeft);
        vectors.Multiply(steps);
        budget.Spend(steps, steps);
        plan.Errors.Observe(vectors.LargestGamma, vectors.LargestMismatch);
        plan.Request.Progress?.Report(plan.Budget.Products);
    }
}
