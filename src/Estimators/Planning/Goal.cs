namespace NormBound.Methods;

/// <summary>What a run is for: an interval within a tolerance, or one on either side of a limit.</summary>
/// <param name="Tolerance">With a limit, the closeness to it that the run is planned for.</param>
/// <param name="Limit">The limit, if there is one.</param>
internal readonly record struct Goal(double Tolerance, double? Limit = null)
{
    // A norm closer to the limit is still told from it, as far as the starts and the budget allow.
    private const double PlannedCloseness = 1e-3;

    public static Goal Deciding(double limit) => new(PlannedCloseness, limit);

    /// <summary>The largest upper end that will do beside this lower end.</summary>
    public double UpperFor(double lower) => Limit ?? Math.Min(lower * (1 + Tolerance), double.MaxValue);

    public bool IsMet(double lower, double upper) => upper <= UpperFor(lower) || lower > Limit;
}
