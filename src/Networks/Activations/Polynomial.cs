namespace NormBound.Networks;

/// <summary>
/// A polynomial of degree three at most. Its arithmetic gives null where two terms would meet in one coefficient, so
/// nothing cancels, and each coefficient is good to a few roundings.
/// </summary>
internal sealed class Polynomial(params double[] coefficients)
{
    private const int Terms = 4;

    // A product of a few such coefficients neither overflows nor underflows.
    private const double MostMagnitude = 1e30;

    public static Polynomial Zero { get; } = new();

    public static Polynomial X { get; } = new(0, 1);

    /// <summary>It is −1 for zero.</summary>
    public int Degree => Array.FindLastIndex(coefficients, coefficient => coefficient != 0);

    public bool IsOne => Degree == 0 && this[0] == 1;

    public bool IsMultipleOfX => Degree == 1 && this[0] == 0;

    public bool IsModerate =>
        coefficients.All(entry => entry == 0 || Math.Abs(entry) is > 1 / MostMagnitude and < MostMagnitude);

    public double this[int power] => power < coefficients.Length ? coefficients[power] : 0;

    public double At(double x) => this[0] + (x * (this[1] + (x * (this[2] + (x * this[3])))));

    public double SlopeAt(double x) => this[1] + (x * ((2 * this[2]) + (x * 3 * this[3])));

    public Polynomial Times(double factor) => new([.. coefficients.Select(coefficient => factor * coefficient)]);

    public Polynomial? Plus(Polynomial other)
    {
        int[] powers = [.. Enumerable.Range(0, Terms)];
        if (powers.Any(power => this[power] != 0 && other[power] != 0))
            return null;
        return new Polynomial([.. powers.Select(power => this[power] + other[power])]);
    }

    public Polynomial? Times(Polynomial other)
    {
        if (Degree + other.Degree >= Terms)
            return null;
        Polynomial? product = Zero;
        for (int power = 0; power <= Degree; power++)
        {
            double[] shifted = [.. new double[power], .. Enumerable.Range(0, Terms - power).Select(k => other[k])];
            product = product?.Plus(new Polynomial(shifted).Times(this[power]));
        }

        return product;
    }
}
