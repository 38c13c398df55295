using Google.Protobuf;
using Onnx;

namespace NormBound.Networks;

/// <summary>Lowers an ONNX file to steps, node by node. Whatever it does not know, it refuses.</summary>
internal sealed class ModelReader
{
    // Before the first, broadcasting had other rules. The last is the latest whose specification has been followed.
    private const int FirstOpset = 7;
    private const int LastOpset = 26;

    private readonly string path;
    private readonly Builder builder = new(new Room());
    private readonly TensorReader tensors;
    private readonly Dictionary<string, Value> values = [];
    private Dictionary<string, int> uses = [];
    private string? place;

    private ModelReader(string path)
    {
        this.path = path;
        tensors = new TensorReader(path, builder.Room);
    }

    public static Network Read(string path, InputShape inputShape, CancellationToken cancellation)
    {
        var reader = new ModelReader(path);
        try
        {
            return reader.Lower(reader.Parse(), inputShape, cancellation);
        }
        catch (Exception failure) when (Cause(failure) is string cause)
        {
            throw new NetworkFileException(path, (failure as RefusalException)?.Place ?? reader.place, cause);
        }
    }

    private static string? Cause(Exception failure) => failure switch
    {
        InvalidProtocolBufferException => "it is not an ONNX model, or it is damaged or cut short. "
            + "To make one of a PyTorch model, call torch.onnx.export.",
        FileNotFoundException or DirectoryNotFoundException => "there is no such file.",
        OverflowException => "one of its sizes is too large.",
        OutOfMemoryException => "the network is too large for this machine's memory.",
        RefusalException or ArgumentException or IOException or UnauthorizedAccessException => UserText.Reason(failure),
        _ => null,
    };

    private static bool IsStandard(string domain) => domain is "" or "ai.onnx";

    private static int OpsetOf(ModelProto model)
    {
        long[] versions = [.. model.OpsetImport.Where(set => IsStandard(set.Domain)).Select(set => set.Version)];
        if (model.Graph is null || versions.Distinct().Count() != 1)
            throw new RefusalException("it is not a whole ONNX model, which has a graph and one standard opset.");
        if (versions[0] is >= FirstOpset and <= LastOpset)
            return (int)versions[0];
        throw new RefusalException(
            $"its opset is {versions[0]}, and only {FirstOpset} to {LastOpset} are read. Export it with one of those.");
    }

    private ModelProto Parse()
    {
        RefusalException.Unless(!Directory.Exists(path), "it is a folder. Give the model's .onnx file.");
        using FileStream file = File.OpenRead(path);
        return ModelProto.Parser.ParseFrom(file);
    }

    private Network Lower(ModelProto model, InputShape inputShape, CancellationToken cancellation)
    {
        int opset = OpsetOf(model);
        GraphProto graph = model.Graph;
        IEnumerable<string> read = graph.Node.SelectMany(node => node.Input).Concat(graph.Output.Select(o => o.Name));
        uses = read.CountBy(name => name).ToDictionary();

        foreach (TensorProto tensor in graph.Initializer)
        {
            place = $"tensor {UserText.Quote(tensor.Name)}";
            RefusalException.Unless(values.TryAdd(tensor.Name, tensors.Read(tensor)), "it is stored twice.");
        }

        Variable input = Input(graph, inputShape);
        foreach (NodeProto node in NodeOrder.Of(graph.Node, values.Keys))
        {
            cancellation.ThrowIfCancellationRequested();
            place = Node.PlaceOf(node);
            Lower(node, opset);
        }

        place = null;
        Variable output = Output(graph);
        return new Network(builder.Finish(output), input.Shape, output.Shape, graph.Output.Count);
    }

    private Variable Input(GraphProto graph, InputShape inputShape)
    {
        // Older files list the weights among the inputs.
        place = null;
        ValueInfoProto[] inputs = [.. graph.Input.Where(input => !values.ContainsKey(input.Name))];
        if (inputs is not [ValueInfoProto only])
            throw new RefusalException($"it has {inputs.Length} inputs. Export it with one, and the others constant.");

        place = $"input {UserText.Quote(only.Name)}";
        Variable variable = builder.Input(builder.Room.For(inputShape.Of(only), isConstant: false));
        builder.TypesOfVariables.Add((TensorProto.Types.DataType)only.Type.TensorType.ElemType);
        Store(only.Name, variable);
        return variable;
    }

    private void Lower(NodeProto proto, int opset)
    {
        if (!IsStandard(proto.Domain))
            throw new RefusalException($"operations of the domain {UserText.Quote(proto.Domain)} are not supported.");

        Value?[] inputs = [.. proto.Input.Select(name => name.Length == 0 ? null : values[name])];
        var node = new Node(proto, inputs, opset, builder, tensors);
        Value[] results = Operations.Lower(proto.OpType, node);
        node.RequireAllWasRead();
        foreach ((int index, string name) in proto.Output.Index().Where(output => output.Item.Length > 0))
        {
            if (index < results.Length)
                Store(name, results[index] is Constant constant ? constant.Rounded() : results[index]);
            else if (uses.ContainsKey(name))
                throw new RefusalException($"its output number {index + 1} is not supported.");
        }
    }

    private void Store(string name, Value value)
    {
        bool isShared = uses.GetValueOrDefault(name) > 1;
        values[name] = value is Variable variable && isShared ? variable with { IsShared = true } : value;
    }

    /// <summary>Several outputs are joined into one vector.</summary>
    private Variable Output(GraphProto graph)
    {
        Value[] outputs = [.. graph.Output.Select(output => Find(output.Name))];
        RefusalException.Unless(outputs.Any(output => output is Variable), "no output depends on the input.");
        if (outputs is [Variable only])
            return only;
        return (Variable)Rearranging.Concat(builder, [.. outputs.Select(o => o with { Shape = [o.Size] })], axis: 0);

        Value Find(string name) => values.GetValueOrDefault(name) switch
        {
            null => throw new RefusalException($"no node makes the output {UserText.Quote(name)}."),
            Unfinished product => throw product.Refusal,
            Value value => value,
        };
    }
}
