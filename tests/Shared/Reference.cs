using System.Globalization;
using System.Reflection;

namespace NormBound.Tests;

/// <summary>The golden tables in tests/reference.</summary>
internal static class Reference
{
    /// <summary>The repository's root, which the build records in the test assembly.</summary>
    public static string Repository { get; } = typeof(Reference).Assembly
        .GetCustomAttributes<AssemblyMetadataAttribute>()
        .Single(data => data.Key == "Repository")
        .Value!;

    public static string Case(string name) => Path.Combine(Repository, "tests", "Regression", "cases", name);

    public static string Network(string name) => Path.Combine(Repository, "tests", "Regression", "networks", name);

    public static Row[] Table(string name)
    {
        string path = Path.Combine(Repository, "tests", "reference", name + ".csv");
        string[][] lines = [.. File.ReadLines(path).Select(line => line.Split(','))];
        Assert.True(lines.Length > 1, $"{name}.csv has no rows.");

        string[] header = lines[0];
        return [.. lines.Skip(1).Select(cells => new Row(header.Zip(cells).ToDictionary()))];
    }

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    internal sealed class Row(Dictionary<string, string> cells)
    {
        public Method Method => Enum.Parse<Method>(Text("method"), ignoreCase: true);

        public double this[string column] => Number(cells[column]);

        public string Text(string column) => cells[column];

        public override string ToString() => string.Join(',', cells.Values);
    }
}
