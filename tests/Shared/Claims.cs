namespace NormBound.Tests;

/// <summary>What the gate's frequencies are evidence for. Each is one row of the run's summary.</summary>
internal static class Claims
{
    public const string Theorem = "Theorem 1: the risk is at most g";
    public const string Ratio = "The ratio of Lemma 1 has its exact distribution";
    public const string ExactRisk = "The sampled risk is the exact one";
    public const string ConditionalRisk = "Deflated fails as often as conditional sampling says";
    public const string OneVector = "One vector for both terms has the worst risk F₁(s²/4)";
    public const string OneRound = "One round of Lanczos uses up δ";
    public const string Condition = "A condition number's intervals are wrong with at most δ";
    public const string Sizes = "A measured size is too low with at most 1e-9 of δ";
    public const string Probes = "The probes are independent standard normals";
    public const string Generator = "The generator has its distributions";
    public const string FalseAlarms = "The audit keeps its false-alarm rate";
    public const string Controls = "A broken estimator is rejected";

    public static string Promise(Method method) => $"{method}: the risk is at most δ";
}
