namespace NormBound;

/// <summary>The paper's Table 1. Its θ do not keep their δ; docs/why/paper.md has the counterexamples.</summary>
internal static class PublishedTable
{
    private const int Products = 3;

    public static (double Counterbalance, double Vanilla) Row(double delta, int products)
    {
        Guard.Range(products, products == Products, "3 for the published table (unsafe)");
        return delta switch
        {
            0.1 => (1.28, 1.73),
            0.05 => (1.58, 2.17),
            0.01 => (2.46, 4.71),
            0.001 => (5.10, 7.90),
            _ => throw Guard.OutOfRange(delta, "0.1, 0.05, 0.01 or 0.001 for the published table (unsafe)"),
        };
    }
}
