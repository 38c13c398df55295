namespace NormBound;

// An operator offers the estimators four things: products (Product, Run), a bound on their error (Error), the
// magnitudes of its entries if it has any (Magnitudes), and the facts that plan a run (Traits).

/// <summary>
/// A real matrix, known by its products with vectors. Make one with <c>From</c> or <c>FromFunctions</c>, combine
/// operators with + − *, or derive your own. The built-in operators may be shared between threads.
/// </summary>
public abstract partial class LinearOperator
{
    /// <summary>The <see cref="Precision"/> of products computed in double: 2⁻⁵².</summary>
    public const double DoublePrecision = Vectors.Epsilon;

    /// <summary>The <see cref="Precision"/> of products computed in single precision: 2⁻²³.</summary>
    public const double SinglePrecision = 1.1920928955078125e-7;

    /// <summary>Products that are less exact than this bound nothing.</summary>
    internal const double WorstPrecision = 0.01;

    /// <summary>Whoever multiplies blocks has a fixed cost to share. More starts than this save few rounds.</summary>
    internal const int StartsForBlocks = 8;

    private bool? multipliesBlocks;

    /// <summary>Describes the operator.</summary>
    /// <param name="rows">The length of Ax, at least 1.</param>
    /// <param name="columns">The length of x, at least 1.</param>
    /// <param name="hasTranspose">Whether products with Aᵀ are available.</param>
    /// <param name="precision">
    /// The error of a product relative to ‖A‖₂‖x‖, from <see cref="DoublePrecision"/> to 0.01.
    /// </param>
    protected LinearOperator(int rows, int columns, bool hasTranspose = true, double precision = DoublePrecision)
    {
        Guard.Range(rows, rows >= 1, "at least 1");
        Guard.Range(columns, columns >= 1, "at least 1");
        Guard.Range(precision, precision is >= DoublePrecision and <= WorstPrecision, "from 2^-52 to 0.01");
        Rows = rows;
        Columns = columns;
        HasTranspose = hasTranspose;
        Precision = precision;
    }

    private delegate void BlockProduct(ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> destinations);

    /// <summary>The length of Ax.</summary>
    public int Rows { get; }

    /// <summary>The length of x.</summary>
    public int Columns { get; }

    /// <summary>Whether products with Aᵀ are available. Without them only Vanilla can run.</summary>
    public bool HasTranspose { get; }

    /// <summary>
    /// The error of a product relative to ‖A‖₂‖x‖, as declared or by default. A run on your own operator checks a
    /// declared one and measures a default one, if its budget allows. Built-in operators give the precision of their
    /// arithmetic here, and account for long sums and cancellation themselves.
    /// </summary>
    public double Precision { get; private protected set; }

    /// <summary>What the products cost, and what their error rests on. This default is a user's own class.</summary>
    internal virtual Traits Traits =>
        Traits.Function(Precision) with { BestStarts = MultipliesBlocks ? StartsForBlocks : 1 };

    /// <summary>The processes that share this operator, or a part of it; null if it is all here.</summary>
    internal virtual Team? Team => null;

    /// <summary>
    /// A matrix B with |aᵢⱼ| ≤ bᵢⱼ, or null if there are no entries to take it from. For a complex matrix it holds the
    /// moduli, and has half the shape.
    /// </summary>
    internal virtual LinearOperator? Magnitudes => null;

    /// <summary>The same matrix with sweeps that are faster and less exact, at its own best starts; or null.</summary>
    internal virtual LinearOperator? Coarse => null;

    private bool MultipliesBlocks =>
        multipliesBlocks ??= IsOverridden(MultiplyBlock) || IsOverridden(MultiplyTransposeBlock);

    /// <summary>Returns Ax.</summary>
    public double[] Apply(double[] x)
    {
        double[] y = new double[Rows];
        Apply(x, y);
        return y;
    }

    /// <summary>Overwrites <paramref name="destination"/>, which must be another array, with Ax.</summary>
    public void Apply(double[] x, double[] destination)
    {
        Guard.Length(x, Columns);
        Guard.Length(destination, Rows);
        ApplyChecked(x, destination, transposed: false);
    }

    /// <summary>Returns Aᵀy.</summary>
    public double[] ApplyTranspose(double[] y)
    {
        double[] x = new double[Columns];
        ApplyTranspose(y, x);
        return x;
    }

    /// <summary>Overwrites <paramref name="destination"/>, which must be another array, with Aᵀy.</summary>
    public void ApplyTranspose(double[] y, double[] destination)
    {
        RequireTranspose(nameof(ApplyTranspose));
        Guard.Length(y, Rows);
        Guard.Length(destination, Columns);
        ApplyChecked(y, destination, transposed: true);
    }

    /// <summary>
    /// Compares ⟨Ax, y⟩ with ⟨x, Aᵀy⟩ on random vectors. A wrong transpose silently voids the guarantee.
    /// </summary>
    /// <param name="seed">From 0 to 2⁵³ − 1; fresh if omitted.</param>
    /// <exception cref="TransposeMismatchException">They differ by more than rounding explains.</exception>
    public void CheckTranspose(long? seed = null)
    {
        long usedSeed = Seeds.Resolve(seed);
        FloatingPointMode.Require();
        Compute(() =>
        {
            TransposeCheck.Run(this, usedSeed);
            return [];
        });
    }

    /// <inheritdoc/>
    public override string ToString() => $"{Rows}x{Columns} operator";

    /// <summary>A true bound on the error of <see cref="Product"/> and of <see cref="Run"/>.</summary>
    internal virtual ErrorBound Error(ErrorUse use) => ErrorBound.Declared(Precision, Rows, Columns);

    /// <summary>Overwrites each output with the product of its input.</summary>
    internal virtual void Product(ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> outputs, bool transposed)
    {
        foreach (double[] output in outputs)
            Array.Clear(output);
        if (transposed)
            MultiplyTransposeBlock(inputs, outputs);
        else
            MultiplyBlock(inputs, outputs);

        // The user's code may have loaded a library that changes the mode.
        FloatingPointMode.Require();
    }

    /// <summary>
    /// Applies A and then Aᵀ, and runs a sweep of the <see cref="Magnitudes"/> too if there is one. An operator that
    /// can do several of these in one reading of the matrix overrides it.
    /// </summary>
    internal virtual void Run(Sweep sweep, Sweep? ofMagnitudes = null)
    {
        sweep.RunInTwoSteps(this);
        RunMagnitudes(ofMagnitudes);
    }

    /// <summary>Lanczos's rounds on a sweep's vectors. An operator may fuse their loops with its own.</summary>
    internal virtual Recurrence Recur(Sweep sweep) => new(this, sweep);

    /// <summary>Does some work with this operator's products. All who share the operator get the one result.</summary>
    internal T Compute<T>(Func<T> work)
        where T : unmanaged => Team is Team team ? team.Together(work) : work();

    /// <inheritdoc cref="Compute{T}"/>
    internal double[] Compute(Func<double[]> work) => Team is Team team ? team.Together(work) : work();

    internal void RequireTranspose(string user)
    {
        if (!HasTranspose)
            throw NoTranspose(user);
    }

    /// <summary>
    /// Writes Ax into <paramref name="destination"/>, which starts as zeros. It must not change <paramref name="x"/>.
    /// </summary>
    protected abstract void Multiply(double[] x, double[] destination);

    /// <summary>
    /// Writes Aᵀy into <paramref name="destination"/>, which starts as zeros. It must not change <paramref name="y"/>.
    /// </summary>
    protected abstract void MultiplyTranspose(double[] y, double[] destination);

    /// <summary>Multiplies several vectors by A. Override it if that is faster than one at a time.</summary>
    protected virtual void MultiplyBlock(ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> destinations)
    {
        for (int i = 0; i < inputs.Length; i++)
            Multiply(inputs[i], destinations[i]);
    }

    /// <summary>Multiplies several vectors by Aᵀ. Override it if that is faster than one at a time.</summary>
    protected virtual void MultiplyTransposeBlock(ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> destinations)
    {
        for (int i = 0; i < inputs.Length; i++)
            MultiplyTranspose(inputs[i], destinations[i]);
    }

    private protected void RunMagnitudes(Sweep? sweep)
    {
        if (sweep is not null)
            Magnitudes!.Run(sweep);
    }

    private static bool IsOverridden(BlockProduct product) => product.Method.DeclaringType != typeof(LinearOperator);

    private static NotSupportedException NoTranspose(string user) =>
        new($"{user} needs products with the transpose, and this operator has none. Supply one, or use Vanilla.");

    private void ApplyChecked(double[] input, double[] destination, bool transposed)
    {
        if (ReferenceEquals(input, destination))
            throw new ArgumentException("A product cannot overwrite its own input.", nameof(destination));
        if (Team is null)
            Product([input], [destination], transposed);
        else
            Team.Multiply(this, input, destination, transposed);
    }
}
