namespace NormBound.Native;

/// <summary>
/// The caller's own products. It gives the same results as an operator of .NET functions. A complex one is the real
/// operator of twice the size, whose vectors have the layout of complex numbers.
/// </summary>
internal sealed unsafe class CallbackOperator : BlockOperator
{
    // More vectors than fill this many entries go in several calls.
    private const int MostEntriesInBlock = 1 << 24;

    private readonly NbMatrix caller;
    private double[] doubles = [];
    private float[] floats = [];

    public CallbackOperator(NbMatrix caller)
        : base(caller.Parts * (int)caller.Rows, caller.Parts * (int)caller.Columns, caller.NoAdjoint == 0)
    {
        if (caller.Product is null)
            throw new ArgumentException("product is NULL.");
        if ((long)Rows + Columns > Array.MaxLength)
            throw new InsufficientMemoryException("Two vectors need more than the 2 billion entries of an array.");

        double precision = caller.Precision;
        double finest = caller.IsSingle ? SinglePrecision : DoublePrecision;
        string range = caller.IsSingle ? "from 2^-23 to 0.01 in single precision" : "from 2^-52 to 0.01";
        Guard.Range(precision, precision == 0 || (precision >= finest && precision <= WorstPrecision), range);
        double byDefault = caller.IsSingle ? SingleProducts.DefaultPrecision(Rows, Columns) : DoublePrecision;
        Precision = precision == 0 ? byDefault : precision;
        this.caller = caller;
    }

    internal override Traits Traits
    {
        get
        {
            bool isDeclared = caller.Precision != 0;
            Traits traits = caller.IsSingle ? SingleProducts.TraitsOf(this, isDeclared) : Traits.Function(Precision);
            return traits with { BestStarts = TakesBlocks ? StartsForBlocks : 1 };
        }
    }

    private bool TakesBlocks => caller.Blocks != 0;

    internal override ErrorBound Error(ErrorUse use) =>
        caller.IsSingle ? SingleProducts.ErrorOf(this) : ErrorBound.Declared(Precision, Rows, Columns);

    internal override void Product(ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> outputs, bool transposed)
    {
        int widest = TakesBlocks ? Math.Max(MostEntriesInBlock / (Rows + Columns), 1) : 1;
        for (int first = 0; first < inputs.Length; first += widest)
        {
            int count = Math.Min(widest, inputs.Length - first);
            if (caller.IsSingle)
                InFloats(inputs.Slice(first, count), outputs.Slice(first, count), transposed);
            else if (count > 1)
                InDoubles(inputs.Slice(first, count), outputs.Slice(first, count), transposed);
            else
                Call<double>(inputs[first], outputs[first], count, transposed);
        }
    }

    private void InDoubles(ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> outputs, bool transposed)
    {
        (int inputLength, int outputLength) = (inputs[0].Length, outputs[0].Length);
        Span<double> room = RoomFor(inputs.Length, ref doubles);
        Span<double> x = room[..(inputs.Length * inputLength)];
        Span<double> y = room[x.Length..];
        for (int i = 0; i < inputs.Length; i++)
            inputs[i].CopyTo(x[(i * inputLength)..]);
        Call(x, y, inputs.Length, transposed);
        for (int i = 0; i < outputs.Length; i++)
            y.Slice(i * outputLength, outputLength).CopyTo(outputs[i]);
    }

    private void InFloats(ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> outputs, bool transposed)
    {
        (int inputLength, int outputLength) = (inputs[0].Length, outputs[0].Length);
        Span<float> room = RoomFor(inputs.Length, ref floats);
        Span<float> x = room[..(inputs.Length * inputLength)];
        Span<float> y = room[x.Length..];
        int[] exponents = new int[inputs.Length];
        for (int i = 0; i < inputs.Length; i++)
            exponents[i] = SingleProducts.Narrow(inputs[i], x[(i * inputLength)..]);
        Call(x, y, inputs.Length, transposed);
        for (int i = 0; i < outputs.Length; i++)
            SingleProducts.Widen(y[(i * outputLength)..], exponents[i], outputs[i]);
    }

    /// <summary>Room for this many inputs and as many outputs, which is kept for the next product.</summary>
    private Span<T> RoomFor<T>(int count, ref T[] kept)
    {
        int length = count * (Rows + Columns);
        if (kept.Length < length)
            kept = new T[length];
        return kept.AsSpan(0, length);
    }

    private void Call<T>(ReadOnlySpan<T> x, Span<T> y, int count, bool transposed)
        where T : unmanaged
    {
        y.Clear();
        int status = 1;
        fixed (T* input = x, output = y)
            caller.Product(caller.Context, transposed ? 1 : 0, count, input, output, &status);
        if (status != 0)
            throw new OperationCanceledException();

        // The caller's code may have loaded a library that changes the mode.
        FloatingPointMode.Require();
    }
}
