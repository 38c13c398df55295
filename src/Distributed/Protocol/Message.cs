namespace NormBound.Distributed;

/// <summary>
/// Numbers that are written in order, and read in the same. Its room is kept from one message to the next.
/// </summary>
internal sealed class Message
{
    private double[] room = [];
    private int length;
    private int position;

    public Span<double> Values => room.AsSpan(0, length);

    /// <summary>Starts anew with room for so many numbers, which are to be filled in.</summary>
    public Message Reset(long count = 0)
    {
        length = 0;
        position = 0;
        Extend(count);
        return this;
    }

    public Message Write(double value)
    {
        Extend(1)[0] = value;
        return this;
    }

    public Message Write(bool value) => Write(value ? 1 : 0);

    public Message Write(ErrorBound error) =>
        Write(error.Relative).Write(error.Absolute).Write(error.Underflow).Write(error.Entrywise).Write(error.Size);

    /// <summary>Adds room for so many numbers, for the caller to fill.</summary>
    public Span<double> Extend(long count)
    {
        long needed = length + count;
        if (needed > Array.MaxLength)
            throw new NotSupportedException("The vectors need a message of over 2^31 numbers. Use fewer starts.");
        if (needed > room.Length)
            Array.Resize(ref room, (int)needed);

        Span<double> added = room.AsSpan(length, (int)count);
        length = (int)needed;
        return added;
    }

    public double Read() => Read(1)[0];

    public int ReadCount() => (int)Read();

    public bool ReadFlag() => Read() != 0;

    public ErrorBound ReadError() => new(Read(), Read(), Read(), Read(), Read());

    public ReadOnlySpan<double> Read(int count)
    {
        position += count;
        return Values.Slice(position - count, count);
    }
}
