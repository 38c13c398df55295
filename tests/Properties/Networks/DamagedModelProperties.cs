using Google.Protobuf;
using NormBound.Networks;
using Onnx;

namespace NormBound.Tests.Properties.Networks;

/// <summary>A damaged model is read or refused, and nothing else happens.</summary>
public class DamagedModelProperties
{
    private static readonly long[] Awkward =
        [0, 1, -1, 2, -3, 7, int.MaxValue, int.MinValue, long.MaxValue, long.MinValue];

    [GateProperty(300)]
    public void Damaged_bytes_are_read_or_refused(Seeded test)
    {
        RandomSource random = test.Random();
        byte[] file = new RandomNetwork(random).Model.Proto.ToByteArray();
        file[random.Next(file.Length)] = (byte)random.Next(256);
        ReadOrRefuse(random.Next(4) == 0 ? file[..random.Next(file.Length)] : file);
    }

    [GateProperty(500)]
    public void Damaged_nodes_are_read_or_refused(Seeded test)
    {
        RandomSource random = test.Random();
        ModelProto model = new RandomNetwork(random).Model.Proto;
        Damage(model.Graph, random);
        ReadOrRefuse(model.ToByteArray());
    }

    private static void Damage(GraphProto graph, RandomSource random)
    {
        NodeProto node = random.Pick([.. graph.Node]);
        TensorProto? tensor = graph.Initializer.Count == 0 ? null : random.Pick([.. graph.Initializer]);
        string[] names = ["", graph.Input[0].Name, tensor?.Name ?? "", .. graph.Node.SelectMany(each => each.Output)];
        AttributeProto attribute = node.Attribute.Count == 0 ? new() : random.Pick([.. node.Attribute]);
        random.Pick<Action>(
            () => node.OpType = random.Pick([.. Operations.Names]),
            () => Change(node.Input, random.Pick(names)),
            () => Change(node.Output, random.Pick(names)),
            () => Change(attribute.Ints, random.Pick(Awkward)),
            () => attribute.I = random.Pick(Awkward),
            () => Change(tensor?.Dims ?? [], random.Pick(Awkward)),
            () => Change(tensor?.DoubleData ?? [], random.Pick(double.NaN, random.Pick(Awkward))))();

        void Change<T>(IList<T> list, T value)
        {
            int place = random.Next(list.Count + 1);
            if (place < list.Count)
                list.RemoveAt(place);
            if (random.Next(4) > 0)
                list.Insert(place, value);
        }
    }

    private static void ReadOrRefuse(byte[] file)
    {
        Exception? failure = Record.Exception(() =>
        {
            Network network = OnnxModel.Read(file);
            double[] input = new double[network.InputShape.Aggregate(1, (a, b) => a * b)];
            Assert.Equal(network.Evaluate(input).Length, network.Jacobian(input).Apply(input).Length);
        });
        bool overflows = failure?.GetType() == typeof(ArithmeticException);
        Assert.True(failure is null or NetworkFileException || overflows, $"{failure}");
    }
}
