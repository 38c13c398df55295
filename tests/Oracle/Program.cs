// For each NAME.onnx in a folder, reads the input from NAME.input and writes what NormBound computes to NAME.json.
using System.Text.Json;
using NormBound;
using NormBound.Networks;

string folder = args[0];
File.WriteAllLines(Path.Combine(folder, "operations.txt"), Operations.Names);
foreach (string model in Directory.GetFiles(folder, "*.onnx"))
{
    double[] input = JsonSerializer.Deserialize<double[]>(File.ReadAllText(Path.ChangeExtension(model, "input")))!;
    File.WriteAllText(Path.ChangeExtension(model, "json"), JsonSerializer.Serialize(Describe(model, input)));
}

static object Describe(string model, double[] input)
{
    const int MostEntriesOfJacobian = 1_000_000;
    try
    {
        Network network = Network.Read(model);
        double[] output = network.Evaluate(input);
        if ((long)input.Length * output.Length > MostEntriesOfJacobian)
            return new { shape = network.OutputShape, output };

        LinearOperator jacobian = network.Jacobian(input);
        LipschitzEstimate bound = network.Lipschitz(new LipschitzOptions { Delta = 1e-12, Seed = 1 });
        return new
        {
            shape = network.OutputShape,
            output,
            columns = Columns(jacobian),
            rows = Columns(jacobian.Transpose()),
            upper = bound.Upper,
            layers = bound.Layers.Select(layer => new[] { layer.Lower, layer.Upper }),
        };
    }
    catch (NetworkFileException refusal)
    {
        return new { refusal = refusal.Message };
    }
}

static double[][] Columns(LinearOperator matrix)
{
    return [.. Enumerable.Range(0, matrix.Columns).Select(column => matrix.Apply(Unit(column)))];

    double[] Unit(int column) => [.. Enumerable.Range(0, matrix.Columns).Select(i => i == column ? 1.0 : 0)];
}
