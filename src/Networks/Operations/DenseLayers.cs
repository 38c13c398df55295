namespace NormBound.Networks;

/// <summary>Products with a constant matrix, and batch normalisation.</summary>
internal static class DenseLayers
{
    public static Value Gemm(Node node)
    {
        Value a = Operand(0, "transA");
        Value b = Operand(1, "transB");
        double alpha = node.Real("alpha", 1);
        double beta = node.Real("beta", 1);
        Value product = b is Constant ? MatMul(node, a, Weighted(b)) : MatMul(node, Weighted(a), b);
        if (!node.Has(2))
            return product;
        Value addend = node.Builder.Broadcast(node.Input(2), product.Shape);
        return Arithmetic.Add(node, product, Arithmetic.Times(node, addend, beta));

        Value Operand(int index, string flag)
        {
            Value x = node.Input(index);
            RefusalException.Unless(x.Rank == 2, $"its input number {index + 1} is not a matrix.");
            return node.Flag(flag) ? Rearranging.SwapLastAxes(node.Builder, x) : x;
        }

        Value Weighted(Value x) => x is Constant weights && alpha != 1
            ? weights.Mapped(entry => Constant.InRange(alpha == 0 ? 0 : entry, alpha * entry))
            : x;
    }

    public static Value MatMul(Node node, Value a, Value b)
    {
        RefusalException.Unless(a is Constant || b is Constant, Arithmetic.NoGlobalConstant);
        RefusalException.Unless(a.Rank > 0 && b.Rank > 0, "one of its inputs is a scalar.");
        if (b is Constant weights)
            return TimesWeights(node, a, weights);

        // WX is (XᵀWᵀ)ᵀ, and a vector has no sides to swap.
        Builder builder = node.Builder;
        var transposed = (Constant)Rearranging.SwapLastAxes(builder, a);
        Value product = TimesWeights(node, Rearranging.SwapLastAxes(builder, b), transposed);
        return a.Rank > 1 && b.Rank > 1 ? Rearranging.SwapLastAxes(builder, product) : product;
    }

    public static Value BatchNormalization(Node node)
    {
        if (node.Flag("training_mode") || node.Outputs.Skip(1).Any(name => name.Length > 0))
            throw new RefusalException("it is in training mode. Export the model for inference.");
        RefusalException.Unless(node.Flag("spatial", byDefault: true), "only spatial normalisation is supported.");

        Value x = node.Input(0);
        RefusalException.Unless(x.Rank >= 2, "its input has no channels.");
        (double[] gain, double[] shift) = (PerChannel(1), PerChannel(2));
        (double[] mean, double[] variance) = (PerChannel(3), PerChannel(4));
        double epsilon = node.Real("epsilon", 1e-5f);
        double[] deviations = Array.ConvertAll(variance, entry => Math.Sqrt(entry + epsilon));
        RefusalException.Unless(deviations.All(entry => entry > 0), "one of its variances is not positive.");
        double[] factors = [.. gain.Select((entry, c) => Constant.InRange(entry, entry / deviations[c]))];

        node.Builder.Room.Take(x.Size, x is Constant);
        int[] channels = Shapes.Coordinates(x.Shape, axis: 1);
        Value scaled = node.Builder.Normalise(x, Array.ConvertAll(channels, c => factors[c]), node.AsLayer);
        return node.Builder.Shift(scaled, Array.ConvertAll(channels, c => shift[c] - (factors[c] * mean[c])));

        double[] PerChannel(int index) => node.Constant(index).Size == x.Shape[1]
            ? node.Constant(index).Finite()
            : throw new RefusalException($"its input number {index + 1} does not have {x.Shape[1]} channels.");
    }

    /// <summary>Each row of x times the weights.</summary>
    private static Value TimesWeights(Node node, Value x, Constant weights)
    {
        int inner = weights.Shape[Math.Max(weights.Rank - 2, 0)];
        int outputs = weights.Rank > 1 ? weights.Shape[^1] : 1;
        if (inner != x.Shape[^1] || x.Size == 0 || weights.Size == 0)
        {
            string shapes = $"{Shapes.Describe(x.Shape)} and {Shapes.Describe(weights.Shape)}";
            throw new RefusalException($"the shapes {shapes} do not fit together.");
        }

        bool isOneMatrix = weights.Size == inner * outputs && weights.Rank <= Math.Max(x.Rank, 2);
        RefusalException.Unless(isOneMatrix, "its weights are a batch of matrices, which is not supported.");
        int[] sides = weights.Rank > 1 ? [.. x.Shape[..^1], outputs] : x.Shape[..^1];
        int[] shape = node.Builder.ShapeFrom(x, sides.Select(side => (long)side));
        LinearOperator layer = new DenseOperator<double>(inner, outputs, weights.Finite()).Transpose();
        int[] features = [.. Enumerable.Range(0, Shapes.Size(shape)).Select(i => i % outputs)];
        return node.Builder.Map(x, RepeatedOperator.Of(layer, x.Size / inner), shape, features, node.AsLayer);
    }
}
