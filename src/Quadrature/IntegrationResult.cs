namespace NormBound.Quadrature;

/// <summary>How an integration ended.</summary>
public enum IntegrationStatus
{
    /// <summary>The budget or the resolution of doubles ran out before the error met the tolerance.</summary>
    NotConverged,

    /// <summary>The error estimate meets the tolerance.</summary>
    Converged,

    /// <summary>The integrand returned NaN or infinity, or the sum overflowed.</summary>
    NotFinite,
}

/// <summary>An integral, its error estimate and its cost.</summary>
public readonly record struct IntegrationResult
{
    internal IntegrationResult(double bestEstimate, double error, int evaluations, IntegrationStatus status) =>
        (BestEstimate, Error, Evaluations, Status) = (bestEstimate, error, evaluations, status);

    /// <summary>The integral. Reading it throws after a failure, so that none can be overlooked.</summary>
    /// <exception cref="ConvergenceException"><see cref="Status"/> is not <see cref="IntegrationStatus.Converged"/>.</exception>
    public double Value => Status switch
    {
        IntegrationStatus.Converged => BestEstimate,
        IntegrationStatus.NotFinite => throw new ConvergenceException("The integrand was NaN or infinite, or its integral overflowed."),
        _ => throw new ConvergenceException(FormattableString.Invariant(
            $"The integral did not converge: after {Evaluations} evaluations it is {BestEstimate} with an error of {Error:G2}.")),
    };

    /// <summary>The last approximation, whether or not it converged.</summary>
    public double BestEstimate { get; }

    /// <summary>An estimate of the absolute error of <see cref="BestEstimate"/>.</summary>
    public double Error { get; }

    /// <summary>The number of calls of the integrand.</summary>
    public int Evaluations { get; }

    /// <summary>How the integration ended.</summary>
    public IntegrationStatus Status { get; }

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"{BestEstimate} ± {Error:G2} ({Status}, {Evaluations} evaluations)");
}

/// <summary>A numerical method could not reach its stated accuracy.</summary>
/// <param name="message">What failed to converge.</param>
public sealed class ConvergenceException(string message) : ArithmeticException(message);
