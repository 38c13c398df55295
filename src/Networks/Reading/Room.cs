namespace NormBound.Networks;

/// <summary>Counts the memory that a model will need, so that a huge claim is refused before it is allocated.</summary>
internal sealed class Room
{
    // The bound holds about twenty copies of each step, and a weight is held in up to four forms.
    private const double BytesOfVariable = 20 * sizeof(double);
    private const double BytesOfConstant = 4 * sizeof(double);

    private const int MostDimensions = 32;

    // All the steps together, with their copies in the bound's operator, must fit in one array.
    private const double MostBytes = BytesOfVariable * int.MaxValue / 8;

    private double bytesLeft = Math.Min(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes, MostBytes);

    /// <summary>Checks a shape without taking room for it.</summary>
    public static int[] Shape(IEnumerable<long> sides)
    {
        long[] shape = [.. sides];
        RefusalException.Unless(shape.Length <= MostDimensions, $"a tensor has over {MostDimensions} dimensions.");
        if (shape.Any(side => side < 0))
            throw new RefusalException($"a tensor would have the shape {Shapes.Describe(shape)}.");

        // A side of 0 must not hide the others.
        if (shape.Aggregate(1.0, (size, side) => size * Math.Max(side, 1)) > Array.MaxLength)
            throw new RefusalException($"a tensor of the shape {Shapes.Describe(shape)} is too large for memory.");
        return [.. shape.Select(side => (int)side)];
    }

    /// <summary>Checks the shape of a new tensor, and takes room for it.</summary>
    public int[] For(IEnumerable<long> sides, bool isConstant)
    {
        int[] shape = Shape(sides);
        Take(Shapes.Size(shape), isConstant);
        RefusalException.Unless(isConstant || Shapes.Size(shape) > 0, "a tensor that depends on the input is empty.");
        return shape;
    }

    public void Take(double entries, bool isConstant)
    {
        bytesLeft -= entries * (isConstant ? BytesOfConstant : BytesOfVariable);
        RefusalException.Unless(bytesLeft >= 0, "the network is too large for this machine's memory.");
    }
}
