namespace NormBound.Methods;

/// <summary>
/// The interval that several Lanczos runs give together. With E(σ) for the error of one step:
/// <code>
///     ritz  = the largest eigenvalue of any run's matrix of order k + 1
///     upper = the least σ ≥ ritz with Σᵢ ‖xᵢ‖²·( γₖ·yₖ(σ) + E(σ)·Σⱼ yⱼ(σ) )ᵢ² ≤ Q
/// </code>
/// Q is the δ-quantile of χ² with one degree of freedom for each run. docs/why/lanczos.md has the proof. Without errors
/// the Ritz value would be the lower end; <see cref="LowerEnd"/> proves one near it.
/// </summary>
internal sealed class PooledInterval
{
    public const double FinestResolution = 2 * Vectors.Epsilon;

    // The computed pivots are exact for γ that differ by a few roundings, which a σ this much larger covers.
    private const double RoundingUp = 1 + (4 * Vectors.Epsilon);
    private const double FirstStride = 0.05;

    private readonly double sides;
    private readonly bool hasOneColumn;
    private readonly double quantile;
    private double stride = FirstStride;

    /// <summary>Each of the <see cref="Runs"/> must then be begun.</summary>
    public PooledInterval(int rows, int columns, double delta, int starts, int capacity)
    {
        sides = (double)rows + columns;
        hasOneColumn = columns == 1;
        quantile = ChiSquareQuantile.Below(starts, delta);
        Runs = new Tridiagonal[starts];
        for (int i = 0; i < starts; i++)
            Runs[i] = new Tridiagonal(capacity);
    }

    public Tridiagonal[] Runs { get; }

    /// <summary>The steps of the longest run.</summary>
    public int Steps { get; private set; }

    /// <summary>A value at most the Ritz value, and at least half of it. Each search starts from here.</summary>
    public double RoughRitz { get; private set; }

    /// <summary>ν: how far the squared length of a computed unit vector can be from 1.</summary>
    public double LengthError => Vectors.LengthError(sides);

    /// <summary>√q, the least share of the top singular vector that the starts are taken to have.</summary>
    public double LeastShare => Math.Sqrt(Threshold / TotalWeight);

    private double TotalWeight
    {
        get
        {
            double total = 0;
            foreach (Tridiagonal run in Runs)
                total += run.Weight;
            return total;
        }
    }

    /// <summary>
    /// Q, less what the rounding of the norms and of the sum can come to. With one column a start is its own share,
    /// and nothing is left to chance.
    /// </summary>
    private double Threshold
    {
        get
        {
            double roundings = sides + (8.0 * Steps) + Runs.Length + 16;
            return (hasOneColumn ? TotalWeight : quantile) * (1 - (roundings * Vectors.Epsilon));
        }
    }

    /// <summary>Forgets the steps, so that the runs can be begun again.</summary>
    public void Clear()
    {
        Steps = 0;
        RoughRitz = 0;
        stride = FirstStride;
    }

    public void Add(Tridiagonal run, double gamma)
    {
        run.Add(gamma);
        Steps = Math.Max(Steps, run.Steps);
        RoughRitz = Math.Max(RoughRitz, gamma);
    }

    /// <summary>Two values around the Ritz value, this far apart at most, relative.</summary>
    public (double Low, double High) Ritz(double resolution = FinestResolution)
    {
        if (RoughRitz == 0)
            return (0, 0);
        (double low, double high) = Bracket(RoughRitz, resolution, error: null);
        RoughRitz = low;
        stride = Math.Clamp(resolution, FinestResolution, FirstStride);
        return (low, high);
    }

    /// <summary>The upper end, or infinity if the error leaves none.</summary>
    public double Upper(ErrorBound error, double resolution = FinestResolution)
    {
        if (!error.IsFinite || error.Relative >= LeastShare)
            return double.PositiveInfinity;

        // No σ below the error itself can pass.
        double low = Math.Max(RoughRitz, error.At(0) / 2);
        return low == 0 ? 0 : Bracket(low, resolution, error).High * RoundingUp;
    }

    public bool IsAboveRitz(double sigma)
    {
        foreach (Tridiagonal run in Runs)
        {
            if (run.StepsToReach(sigma) is not null)
                return false;
        }

        return true;
    }

    /// <summary>Whether the upper end is at most σ.</summary>
    public bool IsUpper(double sigma, ErrorBound error) => Passes(sigma / (RoundingUp * RoundingUp), error);

    /// <summary>Whether the errors alone keep the upper end above σ. More steps only add to them.</summary>
    public bool IsBarredByErrors(double sigma, ErrorBound error) => !Passes(sigma, error, withTruncation: false);

    /// <summary>The test of the upper end, which NaN fails.</summary>
    private bool Passes(double sigma, ErrorBound error, bool withTruncation = true)
    {
        double relativeError = error.At(sigma) / sigma;
        double sum = 0;
        foreach (Tridiagonal run in Runs)
        {
            (double truncation, double sensitivity) = run.ShareAt(sigma);
            double share = (withTruncation ? truncation : 0) + (relativeError * sensitivity);
            sum += run.Weight * share * share;
        }

        return sum <= Threshold && IsAboveRitz(sigma);
    }

    /// <summary>
    /// Brackets the upper end for an error, or without one the Ritz value: growing strides up from a value below it,
    /// and then bisection.
    /// </summary>
    private (double Low, double High) Bracket(double low, double resolution, ErrorBound? error)
    {
        const double StrideGrowth = 4;
        double step = error is null ? stride : FirstStride;
        double high = Math.Min(low * (1 + step), double.MaxValue);
        while (!IsPast(high))
        {
            if (high == double.MaxValue)
                return (high, double.PositiveInfinity);
            low = high;
            step *= StrideGrowth;
            high = Math.Min(low * (1 + step), double.MaxValue);
        }

        // Neighbouring doubles have no middle, so a finer resolution would never be reached.
        double reachable = Math.Max(resolution, FinestResolution);
        while (high - low > Math.Max(reachable * high, double.Epsilon))
        {
            double middle = low + ((high - low) / 2);
            if (IsPast(middle))
                high = middle;
            else
                low = middle;
        }

        return (low, high);

        bool IsPast(double sigma) => error is null ? IsAboveRitz(sigma) : Passes(sigma, error.Value);
    }
}
