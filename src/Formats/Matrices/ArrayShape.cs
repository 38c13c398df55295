namespace NormBound.Formats;

/// <summary>The shapes of arrays of any number of dimensions.</summary>
internal static class ArrayShape
{
    public static string Describe(long[] shape) => $"({string.Join(", ", shape)})";

    /// <summary>The number of elements, or the largest long if it is beyond that.</summary>
    public static long Count(IEnumerable<long> shape) => (long)shape.Aggregate(1.0, (product, side) => product * side);

    /// <summary>The two other sides, if all but two have the length 1. Otherwise the shape as it is.</summary>
    public static long[] Squeezed(long[] shape) => Array.FindAll(shape, side => side != 1) is [_, _] two ? two : shape;
}
