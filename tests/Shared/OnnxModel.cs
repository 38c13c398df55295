using Google.Protobuf;
using NormBound.Networks;
using Onnx;
using static Onnx.AttributeProto.Types;
using static Onnx.TensorProto.Types;

namespace NormBound.Tests;

/// <summary>Writes an ONNX model, whose input is x and whose output is that of its last node.</summary>
internal sealed class OnnxModel
{
    public const string X = "x";

    /// <summary>A side of 0 is free.</summary>
    public OnnxModel(params long[] shape)
    {
        var sides = new TensorShapeProto();
        sides.Dim.Add(shape.Select(side => new TensorShapeProto.Types.Dimension { DimValue = side }));
        var type = new TypeProto.Types.Tensor { ElemType = (int)DataType.Double, Shape = sides };
        Graph.Input.Add(new ValueInfoProto { Name = X, Type = new TypeProto { TensorType = type } });
        Graph.Output.Add(new ValueInfoProto { Name = X });
        Proto.OpsetImport.Add(new OperatorSetIdProto { Version = 20 });
    }

    public ModelProto Proto { get; } = new() { Graph = new GraphProto() };

    public GraphProto Graph => Proto.Graph;

    public static Network Read(byte[] file, int[]? inputShape = null)
    {
        string path = Path.GetTempFileName();
        try
        {
            File.WriteAllBytes(path, file);
            return Network.Read(path, inputShape);
        }
        finally
        {
            File.Delete(path);
        }
    }

    public Network Read(int[]? inputShape = null) => Read(Proto.ToByteArray(), inputShape);

    public string Save(string path)
    {
        File.WriteAllBytes(path, Proto.ToByteArray());
        return path;
    }

    public string Weights(double[] entries, params long[] shape)
    {
        var tensor = new TensorProto { Name = $"w{Graph.Initializer.Count}", DataType = (int)DataType.Double };
        tensor.Dims.Add(shape);
        tensor.DoubleData.Add(entries);
        Graph.Initializer.Add(tensor);
        return tensor.Name;
    }

    public string Weights(Matrix<double> matrix) =>
        Weights(matrix.ToRowMajorArray(), matrix.RowCount, matrix.ColumnCount);

    /// <summary>
    /// Adds a node, which is named like its output. Each part is a tensor's name, a number or a list of integers as a
    /// constant input, or a pair of an attribute's name and its value.
    /// </summary>
    public string Add(string operation, params object[] parts)
    {
        string name = $"{operation.ToLowerInvariant()}{Graph.Node.Count}";
        var node = new NodeProto { OpType = operation, Name = name, Output = { name } };
        foreach (object part in parts)
        {
            if (part is System.Runtime.CompilerServices.ITuple pair)
                node.Attribute.Add(Attribute((string)pair[0]!, pair[1]!));
            else
                node.Input.Add(NameOf(part));
        }

        Graph.Node.Add(node);
        return Graph.Output[0].Name = name;
    }

    private static AttributeProto Attribute(string name, object value) => value switch
    {
        int integer => new() { Name = name, Type = AttributeType.Int, I = integer },
        double real => new() { Name = name, Type = AttributeType.Float, F = (float)real },
        string text => new() { Name = name, Type = AttributeType.String, S = ByteString.CopyFromUtf8(text) },
        _ => new() { Name = name, Type = AttributeType.Ints, Ints = { ((int[])value).Select(entry => (long)entry) } },
    };

    private string NameOf(object input) => input switch
    {
        string name => name,
        int[] integers => Weights([.. integers.Select(entry => (double)entry)], integers.Length),
        _ => Weights([(double)input]),
    };
}
