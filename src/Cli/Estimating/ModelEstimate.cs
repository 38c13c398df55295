using NormBound.Formats;
using NormBound.Methods;

namespace NormBound.Cli;

/// <summary>What <c>estimate --all</c> found.</summary>
/// <param name="Delta">The chance that any of the upper bounds is too low.</param>
/// <param name="Each">The estimator of each matrix, with its share of δ.</param>
/// <param name="Matrices">The matrices that were bounded, in the file's order.</param>
/// <param name="Skipped">Everything else in the file.</param>
internal sealed record ModelEstimate(
    double Delta, ChosenEstimator Each, List<FileEstimate> Matrices, List<ModelPart> Skipped)
{
    /// <summary>What was skipped though it has a norm, or may have one.</summary>
    public string[] Unbounded =>
        [.. Skipped.Where(part => part.IsUnreadable || part.IsKernel).Select(part => part.Name)];

    /// <summary>
    /// One matrix above the limit decides. Otherwise every matrix and kernel must be read, and be at most it.
    /// </summary>
    public Verdict? Verdict
    {
        get
        {
            if (Each.Limit is null)
                return null;
            if (NamesWith(NormBound.Verdict.Above).Length > 0)
                return NormBound.Verdict.Above;
            bool allPass = NamesWith(NormBound.Verdict.Undecided).Length == 0 && !LacksMatrices;
            return allPass ? NormBound.Verdict.AtMost : NormBound.Verdict.Undecided;
        }
    }

    public int Status => Verdict switch
    {
        NormBound.Verdict.Above => ExitCode.Violation,
        NormBound.Verdict.Undecided => LacksMatrices ? ExitCode.BadInput : ExitCode.Undecided,
        _ => Matrices.Count == 0 ? ExitCode.BadInput : ExitCode.Success,
    };

    private bool LacksMatrices => Matrices.Count == 0 || Unbounded.Length > 0;

    public string[] NamesWith(Verdict verdict) =>
        [.. Matrices.Where(matrix => matrix.Outcome.Verdict == verdict).Select(matrix => matrix.Name)];
}
