namespace NormBound.Networks;

/// <summary>For each entry of a result, the entries of the input that it is made from.</summary>
/// <param name="Inputs">The length of the input.</param>
/// <param name="Starts">Where each window begins among the indices, and at last their number.</param>
/// <param name="Indices">The entries of all the windows.</param>
internal sealed record Windows(int Inputs, int[] Starts, int[] Indices)
{
    public int Count => Starts.Length - 1;

    public ReadOnlySpan<int> this[int window] => Indices.AsSpan(Starts[window]..Starts[window + 1]);

    /// <summary>Windows of one size, which hold each entry once: the entry's owner says which.</summary>
    public static Windows Partition(int[] owners, int count)
    {
        int size = owners.Length / count;
        int[] starts = [.. Enumerable.Range(0, count + 1).Select(window => window * size)];
        int[] next = [.. starts];
        int[] indices = new int[owners.Length];
        for (int i = 0; i < owners.Length; i++)
            indices[next[owners[i]]++] = i;
        return new Windows(owners.Length, starts, indices);
    }

    /// <summary>The most windows that share an entry.</summary>
    public int Overlap()
    {
        int[] uses = new int[Inputs];
        foreach (int index in Indices)
            uses[index]++;
        return uses.Max();
    }
}
