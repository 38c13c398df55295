using MathNet.Numerics.RootFinding;

namespace NormBound.Verification;

/// <summary>The exact chance that a three-product estimator falls below the norm of a given matrix.</summary>
public static class Risk
{
    /// <summary>Enough to compare or to draw risks, at a third of the cost.</summary>
    internal const double RoughTolerance = 3e-6;

    private const double FullTolerance = 1e-8;

    private const string OnlyExact = "Counterbalance, Vanilla or Dixon; sample Deflated with Sampling.Underestimates";

    // The accuracy that Exact promises.
    private const double RelativeError = 1e-6;
    private const double AbsoluteError = 1e-16;

    /// <summary>
    /// P(T &lt; ‖A‖₂) for the statistic T with the factor θ, to 1e-6 relative above 1e-10, and to 1e-16 absolute below.
    /// The cost depends on the distinct values, never on their multiplicities.
    /// </summary>
    /// <param name="method">Counterbalance, Vanilla or Dixon.</param>
    /// <param name="theta">From 1e-30 to 1e30.</param>
    /// <param name="spectrum">The matrix's singular values.</param>
    /// <param name="cancellationToken">Stops the integration.</param>
    /// <exception cref="ConvergenceException">That accuracy was not reached.</exception>
    public static double Exact(
        Method method, double theta, Spectrum spectrum, CancellationToken cancellationToken = default) =>
        Compute(method, theta, spectrum, FullTolerance, cancellationToken);

    /// <summary>
    /// The θ at which the risk on this one spectrum is δ, to 1e-6 relative. It is not safe for other matrices, and may
    /// be below 1.
    /// </summary>
    /// <param name="method">Counterbalance, Vanilla or Dixon.</param>
    /// <param name="delta">From 1e-12 and below 1.</param>
    /// <param name="spectrum">The matrix's singular values.</param>
    /// <param name="cancellationToken">Stops the search.</param>
    public static double OracleTheta(
        Method method, double delta, Spectrum spectrum, CancellationToken cancellationToken = default) =>
        ThetaWhere(method, delta, theta => Exact(method, theta, spectrum, cancellationToken));

    /// <summary>The θ at which a method's risk on some spectrum, as a function of θ, is δ.</summary>
    internal static double ThetaWhere(Method method, double delta, Func<double, double> riskAt)
    {
        // A risk of zero would have no logarithm.
        const double LeastRatio = 1e-4;

        // The calibrated θ works on every matrix, so it bounds the root from above.
        double logCalibrated = Math.Log(Theta.For(method, delta));
        return Math.Exp(RootBelow(logCalibrated, Excess));

        double Excess(double logTheta) => Math.Log(Math.Max(riskAt(Math.Exp(logTheta)) / delta, LeastRatio));
    }

    /// <summary>The most by which a value of <see cref="Exact"/> can be wrong.</summary>
    internal static double Error(double risk) => Math.Max(RelativeError * risk, AbsoluteError);

    /// <summary>The proved bound on the risk of three products, if there is one for this θ.</summary>
    internal static double? Bound(Method method, double theta, double effectiveRank) =>
        ProbeEstimator.For(method).RiskBound(theta, effectiveRank);

    internal static void Check(Method method, double theta)
    {
        ProbeEstimator.Check(method);
        Guard.Range(theta, theta is >= 1e-30 and <= 1e30, "from 1e-30 to 1e30");
    }

    /// <summary>
    /// With s = θ⁻² and F_w the CDF of Σwᵢξᵢ², the risk of Vanilla is F_λ(s)³, and that of Dixon is F_λ(s)·F_λ²(s²).
    /// That of Counterbalance is an integral.
    /// </summary>
    internal static double Compute(
        Method method, double theta, Spectrum spectrum, double tolerance, CancellationToken cancellationToken)
    {
        Check(method, theta);
        Guard.Range(method, method != Method.Deflated, OnlyExact);
        ArgumentNullException.ThrowIfNull(spectrum);
        double s = 1 / (theta * theta);
        if (method == Method.Counterbalance)
        {
            double integral = new CounterbalanceRisk(spectrum, s, tolerance, cancellationToken).Integrate();
            return Math.Clamp(integral, 0, 1);
        }

        double oneProbe = new QuadraticForm(spectrum.Lambdas, spectrum.Degrees).Cdf(s);
        if (method == Method.Vanilla)
            return oneProbe * oneProbe * oneProbe;

        double[] squaredLambdas = Array.ConvertAll(spectrum.Lambdas, lambda => lambda * lambda);
        double twoProductProbe = new QuadraticForm(squaredLambdas, spectrum.Degrees).Cdf(s * s);
        return oneProbe * twoProductProbe;
    }

    /// <summary>The root in log θ of an excess that falls, given that it is at most <paramref name="limit"/>.</summary>
    private static double RootBelow(double limit, Func<double, double> excess)
    {
        // The root may lie at the limit itself, as Vanilla's nearly does on a matrix of rank one.
        const double Headroom = 1e-3;
        const double FirstStep = 0.25;
        const double Accuracy = 1e-8;
        const double BracketRadius = 1e-7;
        const int MostIterations = 200;

        double step = FirstStep;
        double high = limit + Headroom;
        double low = high - step;
        while (excess(low) < 0)
        {
            high = low;
            low -= step;
            step *= 2;
        }

        if (Brent.TryFindRoot(excess, low, high, Accuracy, MostIterations, out double root))
            return root;

        // Where the risk is almost a step, Math.NET reports failure because the excess is still large at the root.
        if (excess(root - BracketRadius) >= 0 && excess(root + BracketRadius) <= 0)
            return root;
        throw new ConvergenceException("The oracle theta did not converge.");
    }
}
