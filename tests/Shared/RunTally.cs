using System.Globalization;
using System.Text;
using static System.FormattableString;

namespace NormBound.Tests;

/// <summary>What a run of the gate has tried so far, in all its projects, and its summary in Markdown.</summary>
internal sealed class RunTally
{
    private const int LongestCase = 70;

    public long Seed { get; init; }

    public double Scale { get; init; }

    public long Spectra { get; set; }

    public long Matrices { get; set; }

    public long Draws { get; set; }

    public Dictionary<string, int> Comparisons { get; init; } = [];

    /// <summary>For each claim, the comparison that came nearest to failing.</summary>
    public Dictionary<string, Finding> Closest { get; init; } = [];

    /// <summary>For each method, what the tests that count no failures have shown.</summary>
    public Dictionary<string, SortedSet<string>> Confirmed { get; init; } = [];

    public void Confirm(string method, params string[] sentences)
    {
        Confirmed.TryAdd(method, []);
        Confirmed[method].UnionWith(sentences);
    }

    public void Add(Finding finding)
    {
        Comparisons[finding.Claim] = Comparisons.GetValueOrDefault(finding.Claim) + 1;
        if (!Closest.TryGetValue(finding.Claim, out Finding? closest) || finding.IsCloserThan(closest))
            Closest[finding.Claim] = finding;
    }

    public string ToMarkdown()
    {
        var text = new StringBuilder();
        CultureInfo plain = CultureInfo.InvariantCulture;
        text.AppendLine("# What this run of the gate verified").AppendLine();
        text.AppendLine(new GateSummary(this).ToMarkdown());
        text.AppendLine("## The counts behind that").AppendLine();
        text.AppendLine(plain, $"`NORMBOUND_SEED={Seed} NORMBOUND_SCALE={Scale} dotnet test` repeats it.").AppendLine();
        text.Append(plain, $"Risks were checked on {Spectra:N0} spectra and {Matrices:N0} matrices, ");
        text.AppendLine(plain, $"with {Draws:N0} draws.");
        text.AppendLine("Most tests sample nothing and are not listed, so the verdict is that of `dotnet test`.");
        text.AppendLine();
        text.AppendLine("| claim | comparisons | closest approach | its bound | chance | on |");
        text.AppendLine("| --- | ---: | --- | --- | --- | --- |");
        foreach (Finding row in Closest.Values.OrderBy(row => row.Kind).ThenBy(row => row.Claim))
            text.AppendLine(Row(row));

        text.AppendLine();
        text.AppendLine("Each row shows the test that came closest to breaking its claim.");
        text.AppendLine("*chance* is the probability of a count that far out, if the true rate were just the bound.");
        text.AppendLine(plain, $"A claim fails if that is {Gate.FalseAlarmRate:0e0} or less.");
        text.AppendLine("A broken estimator must get such a chance, to be rejected.");
        text.AppendLine("Among N tests of a bound that is attained, a least chance near 1/N is normal.");
        return text.ToString();
    }

    private string Row(Finding row)
    {
        string claim = row.Holds ? row.Claim : $"**Failed:** {row.Claim}";
        string relation = row.Kind switch
        {
            FindingKind.AtMost => "≤",
            FindingKind.Equal => "=",
            _ => ">",
        };
        string seen = Invariant($"{(double)row.Events / row.Trials:G4} of {row.Trials:N0}");
        string shown = row.Case.Length > LongestCase ? $"{row.Case[..LongestCase]}..." : row.Case;
        string bound = Invariant($"{relation} {row.Bound:G4}");
        string on = shown.Replace("|", @"\|");
        return Invariant($"| {claim} | {Comparisons[row.Claim]} | {seen} | {bound} | {row.Chance:G2} | {on} |");
    }
}
