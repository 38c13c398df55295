namespace NormBound;

/// <summary>An operator's two products do not belong to one matrix, so no bound on it can be trusted.</summary>
public sealed class TransposeMismatchException : InvalidOperationException
{
    internal TransposeMismatchException(double mismatch, double? nonlinearity)
        : base(Describe(mismatch, nonlinearity)) => Mismatch = mismatch;

    /// <summary>The difference of ⟨Ax, y⟩ and ⟨x, Aᵀy⟩, relative to the size of the products.</summary>
    public double Mismatch { get; }

    private static string Describe(double mismatch, double? nonlinearity)
    {
        string symptom = "The operator's transpose does not match its product: "
            + FormattableString.Invariant($"<Ax, y> and <x, A'y> differ by {mismatch:G2}, relative. ");
        if (nonlinearity is null)
            return symptom + "Fix the transpose, or declare the operator's precision if its products are that inexact.";
        return symptom
            + "Each product is more precise than that, so the two belong to different matrices. Fix the transpose, "
            + "or declare the operator's precision if they are meant to differ that much.";
    }
}
