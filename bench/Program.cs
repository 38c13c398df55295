using System.Globalization;
using System.Runtime.InteropServices;
using NormBound.Bench;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
using var peer = new Peer();
var comparisons = new Comparisons(peer);
var intervals = new Intervals(peer);
(string Name, Action Run)[] parts =
[
    ("sparse", intervals.Sparse),
    ("dense", intervals.Dense),
    ("streamed", intervals.Streamed),
    ("dense-products", comparisons.Dense),
    ("sparse-products", comparisons.Sparse),
    ("convolutions", new Convolutions(peer).Run),
    ("sampling", comparisons.Sampler),
    ("reading", comparisons.Reading),
    ("conditions", new Conditions(peer).Times),
    ("ranks", new Jobs(peer).Ranks),
    ("native", new Jobs(peer).Native),
    ("python", new FromPython(peer).Run),
    ("traffic", Jobs.Traffic),
    ("rounds", new Rounds(peer).Run),
    ("calls", Calls.Run),
    ("residuals", Residuals.Run),
    ("condition-widths", Conditions.Widths),
    ("networks", NetworkBounds.Run),
    ("sizes", new Sizes(peer).Run),
];

string[] names = [.. parts.Select(part => part.Name)];
if (args.Except(names).Any())
{
    Console.Error.WriteLine($"The parts are {string.Join(", ", names)}.");
    return 2;
}

string machine = $"{Environment.ProcessorCount} cores, {RuntimeInformation.FrameworkDescription}, {peer.Versions}";
Console.WriteLine($"{machine}. Times are medians, with the least and the most.");
Race.PrintHead();
foreach ((string name, Action run) in parts)
{
    if (args.Length == 0 || args.Contains(name))
        run();
}

return 0;
