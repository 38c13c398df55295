using System.Numerics;

namespace NormBound.Tests.Properties;

/// <summary>Compressed rows in each type of index and value, with bands beside rows in random places.</summary>
public class SparseTypeProperties
{
    private const int Columns = 200;

    [GateProperty]
    public void Every_type_has_the_products_and_the_census_of_its_entries(Seeded test)
    {
        RandomSource random = test.Random();
        List<int[]> rows = DrawRows(random);
        int[] indices = [.. rows.SelectMany(row => row)];
        double[] values = [.. random.NextNormals(indices.Length).Select(value => (double)(float)value)];
        var census = new SparseCensus(
            LongestRow: rows.Max(row => row.Length),
            LongestColumn: indices.CountBy(column => column).Select(count => count.Value).DefaultIfEmpty().Max(),
            HasRepeats: rows.Any(row => row.Distinct().Count() < row.Length));
        Matrix<double> matrix = CreateMatrix.Dense<double>(rows.Count, Columns);
        int next = 0;
        foreach ((int row, int[] columns) in rows.Index())
        {
            foreach (int column in columns)
                matrix[row, column] += values[next++];
        }

        SparseOperator[] operators =
        [
            Of<int, double>(rows, values), Of<int, float>(rows, values),
            Of<long, double>(rows, values), Of<long, float>(rows, values),
        ];
        foreach (SparseOperator a in operators)
        {
            Assert.Equal(census, a.Census);
            Expect.SameMatrix(matrix, a, random);
        }
    }

    [GateProperty]
    public void One_bad_index_is_found_wherever_it_is(Seeded test)
    {
        RandomSource random = test.Random();
        List<int[]> rows = [.. DrawRows(random), [0]];
        double[] values = new double[rows.Sum(row => row.Length)];
        int[][] filled = [.. rows.Where(row => row.Length > 0)];
        int[] damaged = filled[random.Next(filled.Length)];
        damaged[random.Next(damaged.Length)] = random.Next(2) == 0 ? -1 : Columns;
        Assert.Throws<ArgumentOutOfRangeException>(() => Of<int, double>(rows, values));
        Assert.Throws<ArgumentOutOfRangeException>(() => Of<long, double>(rows, values));

        long[] starts = [.. Enumerable.Range(0, random.Next(2, 40)).Select(start => (long)start)];
        Assert.True(IndexScans.IsAscending<long>(starts));
        starts[random.Next(1, starts.Length)] -= 2;
        Assert.False(IndexScans.IsAscending<long>(starts));
    }

    /// <summary>Stretches of rows, most of them shifts of the one above. Some bands reach the last column.</summary>
    private static List<int[]> DrawRows(RandomSource random)
    {
        const int Stretch = SparseKernels.Rows;
        List<int[]> rows = [];
        for (int stretch = random.Next(1, 6); stretch > 0; stretch--)
        {
            int[] first = [.. Enumerable.Range(0, random.Next(6)).Select(_ => random.Next(Columns - Stretch + 1))];
            if (random.Next(3) == 0)
                first = [.. first, Columns - Stretch];
            int count = random.Next(4) == 0 ? random.Next(1, Stretch) : Stretch;
            rows.AddRange(Enumerable.Range(0, count).Select(shift => Array.ConvertAll(first, start => start + shift)));
            if (random.Next(3) == 0 && first.Length > 0)
                rows[^random.Next(1, count + 1)][random.Next(first.Length)] = random.Next(Columns);
        }

        return rows;
    }

    private static SparseOperator<TIndex, TValue> Of<TIndex, TValue>(List<int[]> rows, double[] values)
        where TIndex : unmanaged, INumber<TIndex>
        where TValue : unmanaged, INumber<TValue>
    {
        var starts = new TIndex[rows.Count + 1];
        for (int row = 0; row < rows.Count; row++)
            starts[row + 1] = starts[row] + TIndex.CreateChecked(rows[row].Length);
        TIndex[] indices = [.. rows.SelectMany(row => row).Select(TIndex.CreateChecked)];
        TValue[] narrowed = [.. values.Select(TValue.CreateChecked)];
        return new SparseOperator<TIndex, TValue>(rows.Count, Columns, new(starts, indices, narrowed));
    }
}
