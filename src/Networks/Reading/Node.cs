using Onnx;
using AttributeType = Onnx.AttributeProto.Types.AttributeType;

namespace NormBound.Networks;

/// <summary>One node as its operation sees it. It notes what was read, so that nothing is silently ignored.</summary>
internal sealed class Node(NodeProto proto, Value?[] inputs, int opset, Builder builder, TensorReader tensors)
{
    // These change nothing in inference, or concern only types that are refused.
    private static readonly string[] Harmless =
        ["momentum", "storage_order", "ratio", "seed", "saturate", "round_mode"];

    private readonly HashSet<string> readAttributes = [.. Harmless];
    private int readInputs;

    public string Name => NameOf(proto);

    public string Place => PlaceOf(proto);

    public (string Name, string Operation) AsLayer => (Name, proto.OpType);

    public int Opset => opset;

    public Builder Builder => builder;

    /// <summary>The names of the outputs. An optional one that is left out has an empty name.</summary>
    public IReadOnlyList<string> Outputs => proto.Output;

    public Value[] AllInputs => [.. Enumerable.Range(0, Math.Max(inputs.Length, 1)).Select(Input)];

    /// <summary>A node need not have a name, but its output does.</summary>
    public static string NameOf(NodeProto node) =>
        node.Name.Length > 0 ? node.Name : node.Output.FirstOrDefault() ?? "";

    public static string PlaceOf(NodeProto node) =>
        $"node {UserText.Quote(NameOf(node), longest: 200)} ({UserText.Quote(node.OpType).Trim('\'')})";

    public bool Has(int index)
    {
        readInputs = Math.Max(readInputs, index + 1);
        return index < inputs.Length && inputs[index] is not null;
    }

    /// <summary>For the operations that can go on with an <see cref="Unfinished"/> product.</summary>
    public Value AnyInput(int index) =>
        Has(index) ? inputs[index]! : throw new RefusalException($"its input number {index + 1} is missing.");

    public Value Input(int index) => AnyInput(index) is Unfinished product ? throw product.Refusal : AnyInput(index);

    public Constant Constant(int index) => Input(index) as Constant
        ?? throw new RefusalException($"its input number {index + 1} depends on the network's, and must be constant.");

    public double? Scalar(int index) => Has(index) switch
    {
        false => null,
        _ when Constant(index).Entries is [double entry] && !double.IsNaN(entry) => entry,
        _ => throw new RefusalException($"its input number {index + 1} must be one number."),
    };

    /// <summary>A list that is an attribute before some opset, and an input from then on.</summary>
    public long[]? Integers(string name, int index, int since)
    {
        if (opset < since)
            return Integers(name);
        return Has(index) ? Array.ConvertAll(Constant(index).Entries, entry => (long)entry) : null;
    }

    public long[]? Integers(string name) => Attribute(name, AttributeType.Ints)?.Ints.ToArray();

    public long? Integer(string name) => Attribute(name, AttributeType.Int)?.I;

    public bool Flag(string name, bool byDefault = false) => Integer(name) is long value ? value != 0 : byDefault;

    public double Real(string name, float byDefault)
    {
        float value = Attribute(name, AttributeType.Float)?.F ?? byDefault;
        bool isUsable = float.IsFinite(value) || value == byDefault;
        return isUsable ? value : throw new RefusalException($"its attribute {name} is NaN or infinite.");
    }

    public string? Text(string name) => Attribute(name, AttributeType.String)?.S.ToStringUtf8();

    public Constant? Tensor(string name) => Attribute(name, AttributeType.Tensor)?.T is { } t ? tensors.Read(t) : null;

    public AttributeProto? Attribute(string name, AttributeType type)
    {
        readAttributes.Add(name);
        AttributeProto[] found = [.. proto.Attribute.Where(attribute => attribute.Name == name)];
        RefusalException.Unless(found.Length <= 1, $"it has the attribute {name} twice.");
        RefusalException.Unless(found.All(attribute => attribute.Type == type), $"its {name} has the wrong type.");
        return found.FirstOrDefault();
    }

    public void RequireAllWasRead()
    {
        if (proto.Attribute.FirstOrDefault(attribute => !readAttributes.Contains(attribute.Name)) is { } unknown)
            throw new RefusalException($"its attribute {UserText.Quote(unknown.Name)} is unknown in opset {opset}.");
        RefusalException.Unless(inputs.Skip(readInputs).All(input => input is null), "it has too many inputs.");
    }
}
