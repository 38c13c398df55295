using System.Globalization;
using System.Text;

namespace NormBound.Formats;

/// <summary>The rows of a pasted matrix or an array as the records of a table, for when they list entries.</summary>
internal sealed class GridRecords(Source source, Grid grid, string format) : Records(source, (byte)' ')
{
    public override bool Next(out ReadOnlySpan<byte> record)
    {
        record = [];
        if (Line == grid.Rows)
            return false;

        int row = (int)Line;
        Line++;
        IEnumerable<string> cells = Enumerable.Range(0, grid.Columns).Select(column => Spell(row, column));
        record = Encoding.ASCII.GetBytes(string.Join(' ', cells));
        return true;
    }

    public override string Describe(byte delimiter) => format;

    // With an exponent, an index that a double cannot hold exactly is refused.
    private string Spell(int row, int column)
    {
        string real = grid[row, column].ToString("E16", CultureInfo.InvariantCulture);
        double imaginary = grid.Imaginary(row, column);
        return imaginary == 0 ? real : string.Create(CultureInfo.InvariantCulture, $"{real}+{imaginary:R}i");
    }
}
