using System.Runtime.CompilerServices;

namespace NormBound;

/// <summary>
/// The moduli of a sparse complex matrix, computed as they are needed from its compressed rows of pairs. A real part
/// that is not followed by its imaginary part counts by its magnitude, which can only raise the modulus.
/// </summary>
internal sealed class SparseModuli<TIndex, TValue>(SparseOperator pairs, SparseArrays<TIndex, TValue> arrays)
    : RowOperator(pairs.Rows, pairs.Columns / 2)
    where TIndex : unmanaged
    where TValue : unmanaged
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void PassOver(int part, in RowPass pass)
    {
        for (int row = 0; row < Rows; row++)
        {
            int end = arrays.Start(row + 1);
            for (int i = 0; i < pass.Inputs.Length; i++)
            {
                double dot = 0;
                int next = arrays.Start(row);
                while (next < end)
                    dot += Read(ref next, end, out int column) * pass.Inputs[i][column];
                pass.SetImage(i, row, dot);
            }

            for (int j = 0; j < pass.Sums.Length; j++)
            {
                int next = arrays.Start(row);
                while (next < end)
                {
                    double modulus = Read(ref next, end, out int column);
                    pass.Sums[j][column] += modulus * pass.Images[j][row];
                }
            }
        }
    }

    /// <summary>A column of moduli has the entries of two columns of pairs, at the worst.</summary>
    internal override ErrorBound Error(ErrorUse use)
    {
        SparseCensus census = pairs.Census;
        double perColumn = 2.0 * census.LongestColumn;
        double depth = Math.Max(census.LongestRow, perColumn) + ComplexOperator.ModulusRoundings;
        return ErrorBound.OfSums(Rows, Columns, 2.0 * census.LongestRow, 2 * perColumn, depth)
            .WithEntryError(pairs.EntryError);
    }

    /// <summary>Reads one entry, and moves past it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Read(ref int next, int end, out int column)
    {
        int index = arrays.Column(next);
        double value = arrays.Value(next);
        next++;
        column = index >> 1;
        bool isPair = next < end && arrays.Column(next) == (index ^ 1);
        return isPair ? ComplexOperator.Modulus(value, arrays.Value(next++)) : Math.Abs(value);
    }
}
