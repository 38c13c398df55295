using System.CommandLine;
using NormBound.Verification;

namespace NormBound.Cli;

/// <summary><c>normbound verify</c>.</summary>
internal sealed class VerifyCommand : Command
{
    private const string Purpose =
        "Hunt for a spectrum on which a calibration is too low more often than delta. Exits 1 if it finds one.";

    private const string UnsafeWarning =
        "the published theta is unsafe. The paper has none for dixon and deflated, which are checked at their own.";

    private readonly Option<Method?> method = OptionKinds.Methods(
        "Check one method. [default: all four, or with --theta counterbalance]", OptionKinds.MethodsWithTheta);

    private readonly Option<double[]> deltas = OptionKinds.Deltas();
    private readonly Option<Calibration?> calibration = OptionKinds.Calibrations();
    private readonly Option<double?> theta = OptionKinds.Theta("Check your own factor against one --delta.");
    private readonly Option<long?> seed = OptionKinds.Seed();
    private readonly Option<bool> json = OptionKinds.Json();
    private readonly CancellationToken cancellationToken;

    public VerifyCommand(CancellationToken cancellationToken)
        : base("verify", Purpose)
    {
        this.cancellationToken = cancellationToken;
        this.AddOptions(deltas, calibration, theta, method, seed, json);
        SetAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        List<Claim> claims = ClaimsFrom(parsed);
        if (parsed.GetValue(calibration) == Calibration.PublishedUnsafe)
            Output.Warn(UnsafeWarning);

        var random = new RandomSource(parsed.GetValue(seed));
        WorstCase[] cases = Search(claims, random);
        new VerifyPrinter(cases, random.Seed).Print(asJson: parsed.GetValue(json));
        return cases.Any(worst => worst.IsViolation) ? ExitCode.Violation : ExitCode.Success;
    }

    /// <summary>The one claim that --theta makes, or else the calibration's for each method and δ.</summary>
    private List<Claim> ClaimsFrom(ParseResult parsed)
    {
        double[] givenDeltas = parsed.GetValue(deltas) ?? [];
        Method? givenMethod = parsed.GetValue(method);
        Calibration? givenCalibration = parsed.GetValue(calibration);
        if (parsed.GetValue(theta) is double givenTheta)
        {
            if (givenDeltas.Length != 1 || givenCalibration is not null)
                throw ThetaNeedsOneDelta();
            return [new Claim(givenMethod ?? Method.Counterbalance, givenDeltas[0], givenTheta)];
        }

        Method[] methods = givenMethod is null ? OptionKinds.MethodsWithTheta : [givenMethod.Value];
        IReadOnlyList<double> wantedDeltas = givenDeltas.Length > 0 ? givenDeltas : Theta.PublishedDeltas;
        Calibration rule = givenCalibration ?? Calibration.Sharp;
        List<Claim> claims = [];
        foreach (Method each in methods)
        {
            foreach (double delta in wantedDeltas)
                claims.Add(new Claim(each, delta, Theta.For(each, delta, rule)));
        }

        return claims;
    }

    private WorstCase[] Search(List<Claim> claims, RandomSource random)
    {
        using var line = new ProgressLine();
        var cases = new WorstCase[claims.Count];
        foreach ((int index, Claim claim) in claims.Index())
        {
            string stage = $"searching {claim.Method.Word()} at delta {Digits.Exact(claim.Delta)}";
            IProgress<double>? progress =
                line.For<double>(fraction => $"{stage}: {100 * (index + fraction) / claims.Count:F0}%");
            cases[index] = WorstCaseSearch.Run(
                claim.Method, claim.Theta, claim.Delta, random.NextSeed(), progress, cancellationToken);
        }

        return cases;
    }

    private static UsageException ThetaNeedsOneDelta() =>
        new("--theta checks your own constant. Give exactly one --delta with it, and no --calibration.");

    /// <summary>That a method with this θ has a risk of at most δ on every matrix.</summary>
    private sealed record Claim(Method Method, double Delta, double Theta);
}
