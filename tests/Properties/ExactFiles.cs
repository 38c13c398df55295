using System.Runtime.InteropServices;
using Entry = (int Row, int Column, double Value);

namespace NormBound.Tests.Properties;

/// <summary>Streamed files that have had the first pass, which their true error bound comes with.</summary>
internal static class ExactFiles
{
    public static ExactExpression Draw(Matrix<double> matrix, RandomSource random)
    {
        if (random.Pick(true, false))
            return Npy(matrix, fortran: random.Pick(true, false));

        Entry[] entries = ExactLeaves.EntriesOf(matrix);
        if (random.Pick(true, false))
            random.Shuffle(entries);
        return MatrixMarket(matrix.RowCount, matrix.ColumnCount, entries);
    }

    public static ExactExpression Npy(Matrix<double> matrix, bool fortran)
    {
        double[] values = fortran ? matrix.ToColumnMajorArray() : matrix.ToRowMajorArray();
        byte[] data = MemoryMarshal.AsBytes(values.AsSpan()).ToArray();
        byte[] content = Files.Npy("<f8", $"({matrix.RowCount}, {matrix.ColumnCount})", data, fortran);
        return ExactExpression.Leaf(".npy", Stream(content), matrix);
    }

    public static ExactExpression MatrixMarket(int rows, int columns, Entry[] entries) =>
        ExactLeaves.OfEntries(".mtx", Stream(Files.Coordinate(rows, columns, entries)), entries);

    /// <summary>A file does not know its norm, which a product needs. This stands in for measuring it.</summary>
    public static ExactExpression Measured(ExactExpression file)
    {
        const double Margin = 1.001;
        double size = Math.BitIncrement((Margin * file.Matrix.NormBelow()).ToDouble());
        return file with { Text = $"measured {file.Text}", Lazy = new MeasuredOperator(file.Lazy, size) };
    }

    /// <summary>The file is in memory, so leaving it open holds nothing.</summary>
    private static LinearOperator Stream(byte[] content)
    {
        MatrixFile file = MatrixFile.Read(new MemoryStream(content), "file", new ReadOptions { Streaming = true });
        file.Operator.Apply(new double[file.Operator.Columns]);
        return file.Operator;
    }

    private sealed class MeasuredOperator(LinearOperator file, double size) : BlockOperator(file.Rows, file.Columns)
    {
        internal override Traits Traits => Traits.File;

        internal override ErrorBound Error(ErrorUse use) => file.Error(use) with { Size = size };

        internal override void Product(
            ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> outputs, bool transposed) =>
            file.Product(inputs, outputs, transposed);
    }
}
