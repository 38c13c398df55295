namespace NormBound.Methods;

/// <summary>The upper end that the Lanczos runs give.</summary>
/// <param name="Value">The upper end.</param>
/// <param name="WithoutErrors">What it would be if the products were exact.</param>
/// <param name="IsProved">False if the errors leave no finite upper end, and this one is a guess.</param>
internal readonly record struct UpperEnd(double Value, double WithoutErrors, bool IsProved)
{
    // The margin of a guess, in errors of one step: this many, and twice what nearly equal top values magnify.
    private const double PlainErrors = 16;
    private const double MagnifiedErrors = 2;

    public static UpperEnd Zero => new(Value: 0, WithoutErrors: 0, IsProved: true);

    public static UpperEnd Of(PooledInterval interval, RunErrors errors)
    {
        ErrorBound error = errors.Current;
        double withoutErrors = interval.Upper(error: default);
        double upper = interval.Upper(error);
        if (double.IsFinite(upper))
            return new UpperEnd(upper, withoutErrors, IsProved: true);

        // The precision stands in for an error that has no bound.
        double oneError = error.IsFinite ? error.At(withoutErrors) : errors.Operator.Precision * withoutErrors;
        double margin = oneError * (PlainErrors + (MagnifiedErrors / interval.LeastShare));
        return new UpperEnd(withoutErrors + margin, withoutErrors, IsProved: false);
    }
}
