using Onnx;
using static Onnx.TensorProto.Types;

namespace NormBound.Networks;

/// <summary>Settles the shape of a model's input.</summary>
/// <param name="Given">The user's, which must fit the model. Its batch may be left out.</param>
/// <param name="IsOnlyFallback">Whether to use it only if the model leaves a dimension free.</param>
internal readonly record struct InputShape(long[]? Given, bool IsOnlyFallback = false)
{
    public long[] Of(ValueInfoProto input)
    {
        TypeProto.Types.Tensor? type = input.Type?.TensorType;
        if (type is null || !TensorReader.IsReal((DataType)type.ElemType))
            throw new RefusalException("it is not a tensor of real numbers, so there is no Lipschitz constant.");
        if (type.Shape is null)
            return Given ?? throw new RefusalException("it has no shape. Give one, as in --input 1x3x32x32.");

        // A dimension that is free reads as 0 or as −1.
        long[] declared = [.. type.Shape.Dim.Select(dimension => dimension.DimValue)];
        string shown = Shapes.Describe(declared.Select(side => side > 0 ? $"{side}" : "?"));
        long[] withBatch = declared is [<= 0, _, ..] ? [1, .. declared[1..]] : declared;
        bool isSettled = withBatch.All(side => side > 0);
        if (Given is null && !isSettled)
            throw new RefusalException($"its shape {shown} has a free dimension. Give the whole shape with --input.");
        if (Given is null)
            return withBatch;

        long[] shape = Given.Length == declared.Length - 1 ? [1, .. Given] : Given;
        if (shape.Length == declared.Length && declared.Zip(shape, (own, side) => own <= 0 || own == side).All(x => x))
            return shape;
        return IsOnlyFallback && isSettled
            ? withBatch
            : throw new RefusalException($"its shape is {shown}, which {Shapes.Describe(Given)} does not fit.");
    }
}
