namespace NormBound.Networks;

/// <summary>
/// What a tensor is as a function of an earlier one, x, entry by entry: Plain(x) + Gated(x)·g(u(x)). Exporters spell
/// SiLU, GELU and their like as sums and products, in many orders, and this is how those are recognised. Each operation
/// gives null if its result has no such form.
/// </summary>
/// <param name="Origin">x.</param>
/// <param name="Plain">The part without the gate.</param>
/// <param name="Gated">What multiplies the gate.</param>
/// <param name="Gate">g and u, if there is a gate.</param>
internal sealed record Formula(int Origin, Polynomial Plain, Polynomial Gated, (Curve G, Polynomial U)? Gate)
{
    public bool IsOnePlusAbs =>
        Plain.IsOne && Gated.IsOne && Gate is var (g, u) && g == Curves.Abs && u.IsMultipleOfX && u[1] == 1;

    private bool IsModerate => Plain.IsModerate && Gated.IsModerate;

    public static Formula Of(int origin, Polynomial plain) => new(origin, plain, Polynomial.Zero, Gate: null);

    public Formula? Plus(Formula other) => With(other, Plain.Plus(other.Plain), Gated.Plus(other.Gated));

    public Formula? Times(Formula other) =>
        With(other, Plain.Times(other.Plain), Gate is null ? Plain.Times(other.Gated) : Gated.Times(other.Plain));

    public Formula? Through(Curve curve)
    {
        if (Gate is not var (g, u))
            return new Formula(Origin, Polynomial.Zero, new Polynomial(1), (curve, Plain));
        bool isBareGate = Plain.Degree < 0 && Gated.IsOne;
        return isBareGate && Curves.Composed(g, curve) is Curve both ? this with { Gate = (both, u) } : null;
    }

    /// <summary>The whole formula as one curve, if it is x times a gate whose slopes are known.</summary>
    public Curve? AsActivation()
    {
        bool isGating = Gated.IsMultipleOfX && (Plain.Degree < 0 || Plain.IsMultipleOfX);
        return isGating && Gate is var (g, u) ? g.Gating(u, offset: Plain[1], factor: Gated[1]) : null;
    }

    private Formula? With(Formula other, Polynomial? plain, Polynomial? gated)
    {
        bool hasTwoGates = Gate is not null && other.Gate is not null;
        if (hasTwoGates || !other.IsModerate || plain is null || gated is null)
            return null;
        var result = new Formula(Origin, plain, gated, Gate ?? other.Gate);
        return result.IsModerate ? result : null;
    }
}
