using System.CommandLine;
using System.Globalization;
using NormBound.Formats;
using NormBound.Methods;
using NormBound.Networks;

namespace NormBound.Cli;

/// <summary><c>normbound lipschitz MODEL.onnx</c>.</summary>
internal sealed class LipschitzCommand : ToolCommand
{
    private readonly Argument<string> modelArgument = new("MODEL.onnx") { Description = "A network in an ONNX file." };

    private readonly Option<InputShape?> input = OptionKinds.Checked(
        "--input",
        "The input's shape, if the model leaves a dimension free. [default: a batch of 1]",
        helpName: "1x3x32x32",
        "positive whole numbers joined by x",
        ParseShape);

    private readonly Option<string?> at = new("--at")
    {
        Description = "Bound the norm of the Jacobian at the input in this file, and not the whole network.",
        HelpName = "X.npy",
    };

    private readonly Option<double?> delta =
        OptionKinds.Delta("The chance, at most, that any upper bound is too low. [default: 1e-6]");

    private readonly Option<double?> tolerance = OptionKinds.Tolerance();
    private readonly Option<double?> atMost = OptionKinds.AtMost("the constant, or the Jacobian's norm,");
    private readonly Option<long?> seed = OptionKinds.Seed();
    private readonly Option<bool> json = OptionKinds.Json();
    private readonly CancellationToken cancellationToken;

    public LipschitzCommand(CancellationToken cancellationToken)
        : base("lipschitz", "Bound the Lipschitz constant of a neural network.")
    {
        this.cancellationToken = cancellationToken;
        Add(modelArgument);
        AddGroup("What to compute", input, delta, atMost);
        AddGroup("The Jacobian at one input", at, tolerance);
        AddGroup(OptionKinds.OutputGroup, json, seed);
        SetAction(Run);
    }

    public override string Syntax => "MODEL.onnx [options]";

    public override string Explanation =>
        "That is the most by which the network can stretch the Euclidean distance between two inputs. With --at, "
        + "bound the norm of its Jacobian at one input.";

    public override Example[] Examples =>
    [
        new("Bound the whole network, and each of its layers.", "lipschitz model.onnx"),
        new("Bound the Jacobian at one input, to 1%.", "lipschitz model.onnx --at input.npy"),
    ];

    private static InputShape? ParseShape(string text)
    {
        long[] sides = Array.ConvertAll(text.Split('x', 'X', ','), Side);
        return sides.Contains(0) ? null : new InputShape(sides);

        static long Side(string digits) =>
            long.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out long side) ? side : 0;
    }

    private static string Describe(LipschitzProgress progress) => progress.Stage switch
    {
        LipschitzStage.Layers => $"bounding the layers: {progress.Count}%",
        LipschitzStage.Searching => $"searching for a steep input: {progress.Count}%",
        LipschitzStage.Balancing => $"tightening the bound: {progress.Count}%",
        _ => $"bounding the network: {progress.Count} passes",
    };

    /// <summary>An array with the right entries in another layout would silently be another input.</summary>
    private static void RequireFit(ArrayFile point, Network network, string path)
    {
        long[] wanted = [.. network.InputShape.Where(side => side != 1)];
        long[] given = [.. point.Shape.Where(side => side != 1)];
        bool isFlat = given.Length == 1 && point.Values.Length == network.Graph.Steps[0].Size;
        if (isFlat || given.SequenceEqual(wanted))
            return;
        string shapes = $"{Shapes.Describe(point.Shape)}, and the network takes {Shapes.Describe(network.InputShape)}";
        throw new UsageException($"{path}: the input's shape is {shapes}.");
    }

    private int Run(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(modelArgument);
        using var line = new ProgressLine();
        try
        {
            string? pointPath = parsed.GetValue(at);
            return pointPath is null ? BoundNetwork(parsed, path, line) : BoundJacobian(parsed, path, pointPath, line);
        }
        catch (OutOfMemoryException)
        {
            throw new UsageException($"{path}: there is not enough memory for this network. Use a machine with more.");
        }
        catch (ArithmeticException failure)
        {
            throw new UsageException($"{path}: {failure.Message}");
        }
    }

    private int BoundNetwork(ParseResult parsed, string path, ProgressLine line)
    {
        if (parsed.GetValue(tolerance) is not null)
            Output.Warn("--tolerance has no effect without --at.");
        Network network = ModelReader.Read(path, parsed.GetValue(input) ?? default, cancellationToken);
        var options = new LipschitzOptions { Limit = parsed.GetValue(atMost), Seed = parsed.GetValue(seed) };
        options = options with { Delta = parsed.GetValue(delta) ?? options.Delta };
        LipschitzEstimate result = network.Lipschitz(options, line.For<LipschitzProgress>(Describe), cancellationToken);

        line.Clear();
        new LipschitzPrinter(network, options.Limit, parsed.GetValue(json)).Print(result);
        return ExitCode.For(result.Verdict);
    }

    private int BoundJacobian(ParseResult parsed, string path, string pointPath, ProgressLine line)
    {
        ArrayFile point = ArrayFile.Read(pointPath, cancellationToken);
        InputShape shape = parsed.GetValue(input) ?? new InputShape(point.Shape, IsOnlyFallback: true);
        Network network = ModelReader.Read(path, shape, cancellationToken);
        RequireFit(point, network, pointPath);
        double[][] values = network.ValuesAt(point.Values);

        double? limit = parsed.GetValue(atMost);
        if (limit is not null && parsed.GetValue(tolerance) is not null)
            Output.Warn(OptionKinds.ToleranceIsIgnored);
        var defaults = new BoundOptions();
        var estimator = new ChosenEstimator(
            Method.Lanczos, parsed.GetValue(delta) ?? defaults.Delta, parsed.GetValue(tolerance) ?? defaults.Tolerance,
            defaults.Products, Calibration.Sharp, parsed.GetValue(seed))
        {
            Limit = limit,
        };
        IProgress<int>? progress = line.For<int>(count => $"{count} products");
        Outcome outcome = estimator.Run(network.Graph.Jacobian(values), progress, cancellationToken);

        line.Clear();
        var printer = new LipschitzPrinter(network, limit, parsed.GetValue(json));
        printer.PrintJacobian(outcome.Estimate, outcome.Verdict, network.Graph.Kinks(values), estimator.Tolerance);
        return ExitCode.For(outcome.Verdict);
    }
}
