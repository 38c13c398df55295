using Google.Protobuf;
using NormBound.Networks;
using Onnx;
using static NormBound.Tests.OnnxModel;
using static Onnx.TensorProto.Types;

namespace NormBound.Tests.Regression;

/// <summary>What the reader of ONNX files takes, and what it refuses.</summary>
public sealed class NetworkRefusalTests : IDisposable
{
    private const string NoConstant = "no global Lipschitz constant";

    private static readonly Dictionary<string, (Action<OnnxModel> Build, string Node, string Cause)> Refused = new()
    {
        ["unknown"] = (m => m.Add("Relu", m.Add("Exp", X)), "exp0", "not supported"),
        ["unknown and unused"] = (m => _ = (m.Add("Sin", X), m.Add("Relu", X)), "sin0", "not supported"),
        ["layer norm"] = (m => m.Add("LayerNormalization", X, X), "layernormalization0", "no useful Lipschitz"),
        ["square"] = (m => m.Add("Relu", m.Add("Mul", X, X)), "mul0", NoConstant),
        ["attention"] = (m => m.Add("MatMul", X, m.Add("Transpose", X)), "matmul1", NoConstant),
        ["gate of another"] = (m => m.Add("Mul", X, m.Add("Sigmoid", m.Add("Transpose", X))), "mul2", NoConstant),
        ["gate of a square"] = (m => m.Add("Mul", X, m.Add("Tanh", m.Add("Mul", X, X))), "mul0", NoConstant),
        ["shifted gate"] = (m => m.Add("Mul", X, m.Add("Sigmoid", m.Add("Add", X, 9.0))), "mul2", NoConstant),
        ["unbounded gate"] = (m => m.Add("Mul", X, m.Add("Relu", X)), "mul1", NoConstant),
        ["softplus as a gate"] = (m => m.Add("Mul", X, m.Add("Softplus", X)), "mul1", NoConstant),
        ["gated square"] = (m => m.Add("Mul", m.Add("Pow", X, 2.0), m.Add("Sigmoid", X)), "pow0", NoConstant),
        ["division"] = (m => m.Add("Div", 1.0, X), "div0", "divides"),
        ["division by zero"] = (m => m.Add("Div", X, 0.0), "div0", "infinite"),
        ["square that underflows"] = (GatedTinySquare, "mul0", NoConstant),
        ["weight that underflows"] = (TinyGemm, "gemm0", "too near zero"),
        ["root"] = (m => m.Add("Sqrt", X), "sqrt0", "only on constants"),
        ["inner softmax"] = (m => m.Add("Tanh", m.Add("Softmax", X)), "tanh1", "Softmax"),
        ["rounding"] = (m => m.Add("Cast", X, ("to", (int)DataType.Int32)), "cast0", "not continuous"),
        ["training"] = (m => m.Add("Dropout", X, 0.5, 1.0), "dropout0", "training mode"),
        ["attribute"] = (m => m.Add("Relu", X, ("alpha", 2.0)), "relu0", "'alpha' is unknown"),
        ["surplus input"] = (m => m.Add("Relu", X, X), "relu0", "too many inputs"),
        ["cycle"] = (m => m.Add("Relu", m.Add("Add", X, "relu1")), "add0", "cycle"),
        ["absent input"] = (m => m.Add("Add", X, "lost"), "add0", "'lost'"),
        ["huge constant"] = (m => m.Add("ConstantOfShape", Sides(99_999, 99_999)), "constantofshape0", "too large"),
        ["huge padding"] = (m => m.Add("Pad", X, Sides(0, 0, 0, 999_999_999)), "pad0", "too large"),
        ["huge claim"] = (m => m.Add("Add", X, m.Weights([1], 1 << 20, 1 << 20)), "w0", "too large"),
        ["short data"] = (m => m.Add("Add", X, m.Weights([1], 2)), "w0", "do not fill"),
        ["NaN"] = (m => m.Add("MatMul", X, m.Weights([1, double.NaN], 2)), "matmul0", "NaN"),
    };

    private readonly string folder = Directory.CreateTempSubdirectory("normbound").FullName;

    public static TheoryData<string> Names => [.. Refused.Keys];

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Theory, MemberData(nameof(Names))]
    public void A_refusal_names_the_node_and_the_cause(string name)
    {
        var model = new OnnxModel(2, 2);
        Refused[name].Build(model);
        Expect.Refuses<NetworkFileException>($"'{Refused[name].Node}'", () => model.Read());
        Expect.Refuses<NetworkFileException>(Refused[name].Cause, () => model.Read());
    }

    [Fact]
    public void Free_dimensions_must_be_given_and_fit()
    {
        var model = new OnnxModel(0, 3, 0);
        Assert.Equal([2, 3, 5], model.Read([2, 3, 5]).InputShape);
        Assert.Equal([1, 3, 5], model.Read([3, 5]).InputShape);
        Expect.Refuses<NetworkFileException>("?x3x? has a free dimension", () => model.Read());
        Expect.Refuses<NetworkFileException>("1x4x5 does not fit", () => model.Read([1, 4, 5]));
        Expect.Refuses<NetworkFileException>("too large", () => model.Read([1000, 3, 500_000]));
    }

    [Fact]
    public void Nodes_may_be_listed_in_any_order()
    {
        var model = new OnnxModel(1);
        model.Add("Neg", "relu1");
        model.Add("Relu", X);
        model.Graph.Output[0].Name = "neg0";
        Assert.Equal([-2], model.Read().Evaluate([2]));
    }

    [Theory]
    [InlineData(DataType.Float16, "00BE")]
    [InlineData(DataType.Bfloat16, "C0BF")]
    [InlineData(DataType.Float, "0000C0BF")]
    [InlineData(DataType.Double, "000000000000F8BF")]
    public void Weights_of_each_type_are_read_inside_the_file_and_beside_it(DataType type, string minusOneAndAHalf)
    {
        byte[] bytes = Convert.FromHexString(minusOneAndAHalf);
        OnnxModel inside = Scaling(new TensorProto { DataType = (int)type, RawData = ByteString.CopyFrom(bytes) });
        Assert.Equal([-3], inside.Read().Evaluate([2]));

        File.WriteAllBytes(Path.Combine(folder, "weights.bin"), [1, 2, 3, .. bytes, 4]);
        Assert.Equal([-3], ReadExternal(folder, "weights.bin", type, offset: "3").Evaluate([2]));
    }

    [Fact]
    public void External_data_are_read_from_nowhere_else()
    {
        string inner = Directory.CreateDirectory(Path.Combine(folder, "inner")).FullName;
        string outside = Path.Combine(folder, "weights.bin");
        File.WriteAllBytes(outside, new byte[4]);
        Expect.Refuses<NetworkFileException>("not beside", () => ReadExternal(inner, "../weights.bin"));
        Expect.Refuses<NetworkFileException>("not beside", () => ReadExternal(inner, outside));
        Expect.Refuses<NetworkFileException>("missing", () => ReadExternal(inner, "weights.bin"));
        Expect.Refuses<NetworkFileException>("does not hold", () => ReadExternal(folder, "weights.bin", offset: "1"));
        if (OperatingSystem.IsWindows())
            return;
        File.CreateSymbolicLink(Path.Combine(inner, "link.bin"), outside);
        Expect.Refuses<NetworkFileException>("not beside", () => ReadExternal(inner, "link.bin"));
    }

    private static int[] Sides(params int[] sides) => sides;

    private static void GatedTinySquare(OnnxModel model)
    {
        string square = model.Add("Mul", model.Add("Mul", model.Add("Mul", X, X), 1e-29), 1e-300);
        model.Add("Mul", model.Add("Add", square, X), model.Add("Sigmoid", X));
    }

    private static void TinyGemm(OnnxModel model) =>
        model.Add("Gemm", X, model.Weights([1e-300, 0], 2, 1), ("alpha", 1e-30));

    private static OnnxModel Scaling(TensorProto factor)
    {
        var model = new OnnxModel(1);
        factor.Name = "factor";
        model.Graph.Initializer.Add(factor);
        model.Add("Mul", X, factor.Name);
        return model;
    }

    private static Network ReadExternal(
        string folder, string location, DataType type = DataType.Float, string offset = "0")
    {
        var factor = new TensorProto { DataType = (int)type, DataLocation = DataLocation.External };
        factor.ExternalData.Add(new StringStringEntryProto { Key = "location", Value = location });
        factor.ExternalData.Add(new StringStringEntryProto { Key = "offset", Value = offset });
        return Network.Read(Scaling(factor).Save(Path.Combine(folder, "model.onnx")));
    }
}
