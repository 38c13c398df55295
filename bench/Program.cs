using System.Globalization;
using System.Runtime.InteropServices;
using NormBound.Bench;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
using var peer = new Peer();
var comparisons = new Comparisons(peer);
(string Name, Action Run)[] parts =
[
    ("dense", comparisons.Dense), ("sparse", comparisons.Sparse), ("small", Comparisons.Small), ("sampling", comparisons.Sampler), ("reading", comparisons.Reading),
    ("calls", Costs.Calls), ("sizes", new Costs(peer).Sizes),
];
if (args.Except(parts.Select(part => part.Name)).Any())
{
    Console.Error.WriteLine($"The parts are {string.Join(", ", parts.Select(part => part.Name))}.");
    return 2;
}

Console.WriteLine($"{Environment.ProcessorCount} cores, {RuntimeInformation.FrameworkDescription}, {peer.Versions}. Times are medians, with the least and the most.\n");
Console.WriteLine(Race.Head);
foreach ((_, Action run) in parts.Where(part => args.Length == 0 || args.Contains(part.Name)))
    run();
return 0;
