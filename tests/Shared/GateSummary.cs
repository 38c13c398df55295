using static System.FormattableString;

namespace NormBound.Tests;

/// <summary>The opening of artifacts/gate.md: what the run has shown of the theorem and of each estimator.</summary>
internal sealed class GateSummary(RunTally tally)
{
    private const string Terms =
        "An estimator's *risk* on a matrix is the chance that its upper bound is below the norm. Each promises a risk "
        + "of at most δ on every matrix. A test counts how often the bound is too low on one matrix. "
        + "*θ* is the safety factor by which an estimator multiplies its result.";

    public string ToMarkdown()
    {
        Method[] methods = [Method.Counterbalance, Method.Deflated, Method.Vanilla, Method.Dixon, Method.Lanczos];
        string[] items =
        [
            Item("The paper's theorem", Claims.Theorem, "held", "Counterbalance's risk was within the theorem's bound"),
            .. methods.Select(OfMethod),
            Item(
                "The answer to the paper's open problem", Claims.OneVector, "held",
                "Counterbalance with one random vector used twice was within its stated risk"),
            Item("The gate's own check", Claims.Controls, "passed", "an estimator with a planted fault was rejected"),
        ];
        return $"{Terms}\n\n{string.Join('\n', items)}\n";
    }

    private string OfMethod(Method method)
    {
        const string Evidence = "its bound was too low no more often than δ allows";
        IEnumerable<string> confirmed = tally.Confirmed.GetValueOrDefault(method.ToString()) ?? [];
        string counted = Item(method.ToString(), Claims.Promise(method), "kept its promise", Evidence);
        return string.Join(' ', [counted, .. confirmed]);
    }

    /// <summary>A comparison that failed is always the closest one.</summary>
    private string Item(string subject, string claim, string verdict, string evidence)
    {
        if (!tally.Closest.TryGetValue(claim, out Finding? closest))
            return $"- **{subject}** was not sampled in this run.";
        if (!closest.Holds)
            return $"- **{subject} FAILED.** The table below has the case.";
        return Invariant($"- **{subject} {verdict}.** In each of {tally.Comparisons[claim]} tests, {evidence}.");
    }
}
