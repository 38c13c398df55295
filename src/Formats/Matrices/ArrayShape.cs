namespace NormBound.Formats;

/// <summary>The shapes of arrays of any number of dimensions.</summary>
internal static class ArrayShape
{
    public static string Describe(long[] shape) => $"({string.Join(", ", shape)})";

    /// <summary>The number of elements, or the largest long if it is beyond that.</summary>
    public static long Count(IEnumerable<long> shape) => (long)shape.Aggregate(1.0, (product, side) => product * side);

    /// <summary>The two sides of an array that is a matrix but for axes of length 1; else the shape itself.</summary>
    public static long[] Squeezed(long[] shape)
    {
        if (shape.Length > 2 && shape.Skip(2).All(side => side == 1))
            return shape[..2];
        return Array.FindAll(shape, side => side != 1) is [_, _] two ? two : shape;
    }
}
