namespace NormBound;

/// <summary>
/// The user's own products. They get a copy of the input, so a function that works in place does no harm.
/// </summary>
internal sealed class FunctionOperator(
    int rows, int columns, Action<double[], double[]> multiply, Action<double[], double[]>? multiplyTranspose,
    double precision)
    : LinearOperator(rows, columns, hasTranspose: multiplyTranspose is not null, precision)
{
    private readonly Action<double[], double[]> multiply =
        multiply ?? throw new ArgumentNullException(nameof(multiply));

    private readonly Scratch forwardInputs = new(columns);
    private readonly Scratch backwardInputs = new(rows);

    internal override Traits Traits => Traits.Function(Precision);

    /// <summary>Turns a function that returns its product into one that writes it.</summary>
    public static Action<T[], T[]>? Writing<T>(Func<T[], T[]>? function)
    {
        if (function is null)
            return null;
        return (input, destination) =>
        {
            T[] product = function(input);
            Guard.Length(product, destination.Length, "the function's result");
            product.CopyTo(destination, 0);
        };
    }

    protected override void Multiply(double[] x, double[] destination) => Call(multiply, forwardInputs, x, destination);

    protected override void MultiplyTranspose(double[] y, double[] destination) =>
        Call(multiplyTranspose!, backwardInputs, y, destination);

    private static void Call(Action<double[], double[]> function, Scratch copies, double[] input, double[] destination)
    {
        using Scratch.Lease copy = copies.Rent();
        input.CopyTo(copy[0], 0);
        function(copy[0], destination);
    }
}
