using System.Globalization;
using System.Reflection;

namespace NormBound.Tests;

/// <summary>The golden tables in tests/reference.</summary>
internal static class Reference
{
    public static string Repository { get; } = typeof(Reference).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(data => data.Key == "Repository").Value!;

    public static string Case(string name) => Path.Combine(Repository, "tests", "Regression", "cases", name);

    public static Row[] Table(string name)
    {
        string[][] lines = [.. File.ReadLines(Path.Combine(Repository, "tests", "reference", name + ".csv")).Select(line => line.Split(','))];
        Assert.True(lines.Length > 1, $"{name}.csv has no rows.");
        return [.. lines.Skip(1).Select(cells => new Row(lines[0].Zip(cells).ToDictionary()))];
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
