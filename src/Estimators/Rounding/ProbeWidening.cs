namespace NormBound.Methods;

/// <summary>
/// Turns a statistic S that was computed with errors E(σ) = εσ + E₀ into a bound that keeps its δ:
/// <code>
///     upper = (S + K·N·E₀) / (1/θ − κ − K·N·ε)
/// </code>
/// N bounds the probes' length, and K is the estimator's <see cref="ProbeEstimator.ErrorFactor"/>. κ, which only
/// Counterbalance has, is the error in the direction of Ax₁. docs/why/rounding.md has the proof.
/// </summary>
internal sealed class ProbeWidening(LinearOperator matrix, ErrorBound error, double theta, double errorFactor)
{
    // A probe is longer than √n plus this with probability below 1e-36, which θ's own rounding up covers.
    private const double LengthExcess = 13;

    // The margin of a guess, in errors of one product.
    private const double UnprovedErrors = 16;

    private readonly double longestProbe = Math.Sqrt(matrix.Columns) + LengthExcess;

    // A norm is the root of a sum as long as a side. A few more roundings make the statistic and the bound.
    private readonly double normError = Vectors.LengthError((double)matrix.Rows + matrix.Columns);

    /// <summary>K·N.</summary>
    private double Errors => errorFactor * longestProbe * (1 + normError);

    /// <summary>A certain lower bound, from the largest ratio ‖Ax‖/‖x‖ and the shortest x.</summary>
    public double Lower(double ratio, double shortestProbe)
    {
        double underflow = error.Underflow / Math.Min(1, shortestProbe);
        return (ratio * (1 - normError)) - error.At(ratio) - underflow;
    }

    /// <summary>A ratio moved up by its errors. An upper bound is never left below this.</summary>
    public double Raised(double ratio) => (ratio * (1 + normError)) + error.At(ratio);

    /// <summary>The upper bound, or infinity if the errors leave none.</summary>
    /// <param name="statistic">S, without θ.</param>
    /// <param name="shortestImage">The least ‖Ax₁‖, if S depends on the direction of Ax₁.</param>
    public double Upper(double statistic, double? shortestImage)
    {
        if (shortestImage is not double image)
            return WithErrors(statistic) / Room(directionError: 0);

        double mostDirectionError = 1 / (2 * theta);
        if (Room(mostDirectionError) == 0)
            return double.PositiveInfinity;

        // The bound at the largest κ may overflow where the final one does not, so it is taken in units of the image.
        double safeInImages = WithErrors(statistic) / image / Room(mostDirectionError);
        double errorInImages = (error.Relative * safeInImages) + (error.At(0) / image);
        double directionError = 2 * longestProbe * (1 + normError) * errorInImages;
        return WithErrors(statistic) / Room(Math.Min(mostDirectionError, directionError));
    }

    /// <summary>A guess, for when there is no proved one.</summary>
    public double UnprovedUpper(double statistic, double ratio)
    {
        double oneError = error.IsFinite ? error.At(ratio) : matrix.Precision * ratio;
        double margin = (UnprovedErrors * oneError) + (normError * ratio);
        return Math.Max(theta * statistic, ratio) + (Math.Max(1, theta) * margin);
    }

    private double WithErrors(double statistic) => (statistic + (Errors * error.At(0))) * (1 + normError);

    /// <summary>The denominator, or 0 if nothing is left of it.</summary>
    private double Room(double directionError)
    {
        double room = ((1 - normError) / theta) - directionError - (Errors * error.Relative);
        return room > 0 ? room : 0;
    }
}
