namespace NormBound;

/// <summary>A bound that rests on two others is only as strong as the weaker.</summary>
internal static class Guarantees
{
    public static Guarantee And(this Guarantee first, Guarantee second) => first < second ? first : second;
}
