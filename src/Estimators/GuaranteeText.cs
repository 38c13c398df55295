namespace NormBound;

/// <summary>How every result's text says what its upper end rests on.</summary>
internal static class GuaranteeText
{
    public static string Describe(this Guarantee guarantee, double delta)
    {
        string chance = FormattableString.Invariant($"too low with probability at most {delta}");
        return guarantee switch
        {
            Guarantee.Certain => "certain",
            Guarantee.Probable => chance,
            Guarantee.Declared => $"{chance} if your functions are as precise as measured or declared",
            _ => "NOT GUARANTEED",
        };
    }
}
