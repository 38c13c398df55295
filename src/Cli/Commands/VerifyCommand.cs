using System.CommandLine;
using NormBound.Verification;

namespace NormBound.Cli;

/// <summary><c>normbound verify</c>.</summary>
internal sealed class VerifyCommand : ToolCommand
{
    private const string UnsafeWarning = "the paper's published theta is unsafe.";
    private const string NotInTable = "the paper's table has no theta for dixon or deflated, so ours is used.";

    private readonly Option<Method?> method = OptionKinds.Methods(
        "Check one method. [default: all four, or with --theta counterbalance]", OptionKinds.MethodsWithTheta);

    private readonly Option<double[]> deltas = OptionKinds.Deltas();
    private readonly Option<Calibration?> calibration = OptionKinds.Calibrations();
    private readonly Option<double?> theta = OptionKinds.Theta("Check this factor of your own, against one --delta.");
    private readonly Option<long?> seed = OptionKinds.Seed();
    private readonly Option<bool> json = OptionKinds.Json();
    private readonly CancellationToken cancellationToken;

    public VerifyCommand(CancellationToken cancellationToken)
        : base("verify", "Search for a matrix on which a safety factor theta is too small.")
    {
        this.cancellationToken = cancellationToken;
        AddGroup("What to check", deltas, method, calibration, theta);
        AddGroup(OptionKinds.OutputGroup, json, seed);
        SetAction(Run);
    }

    public override string Syntax => "[options]";

    public override string Explanation =>
        "A three-product estimator makes three matrix-vector products, and multiplies its result by a safety "
        + "factor theta. That should make it too low with probability at most delta on every matrix. This command "
        + "looks for singular values on which it is too low more often, and exits with 1 if it finds any.";

    public override Example[] Examples =>
    [
        new("Check the factors that the paper prints. They fail.", "verify --calibration published"),
        new("Check a factor of your own.", "verify --theta 1.7 --delta 0.05"),
    ];

    private int Run(ParseResult parsed)
    {
        List<Claim> claims = ClaimsFrom(parsed);
        if (parsed.GetValue(calibration) == Calibration.PublishedUnsafe)
        {
            Output.Warn(UnsafeWarning);
            if (claims.Any(claim => claim.Method is Method.Dixon or Method.Deflated))
                Output.Note("note", NotInTable);
        }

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
        new("--theta checks a factor of your own. Give exactly one --delta with it, and no --calibration.");

    /// <summary>That a method with this θ has a risk of at most δ on every matrix.</summary>
    private sealed record Claim(Method Method, double Delta, double Theta);
}
