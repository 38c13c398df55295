using System.Runtime.CompilerServices;

namespace NormBound.Formats;

/// <summary>The entries of a matrix in text, whose number and kind show only as they are read.</summary>
internal sealed class DenseValues(Input input)
{
    private ChunkedList<double> values = new(input);

    public bool IsComplex { get; private set; }

    public int Count => IsComplex ? values.Count / 2 : values.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double real, double? imaginary)
    {
        if (imaginary is not null && !IsComplex)
            BecomeComplex();
        values.Add(real);
        if (IsComplex)
            values.Add(imaginary ?? 0);
    }

    /// <summary>The values in order, two for each entry if they are complex.</summary>
    public double[] ToArray() => values.ToArray();

    private void BecomeComplex()
    {
        ChunkedList<double> reals = values;
        values = new ChunkedList<double>(input);
        IsComplex = true;
        foreach (double real in reals.Drain().SelectMany(chunk => chunk))
            Add(real, 0);
    }
}
