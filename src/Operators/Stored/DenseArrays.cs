using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace NormBound;

/// <summary>Operators over the framework's arrays. Doubles, floats and complex numbers are read in place.</summary>
internal static class DenseArrays
{
    public static LinearOperator Of<T>(T[,] matrix)
        where T : unmanaged, INumberBase<T>
    {
        ArgumentNullException.ThrowIfNull(matrix);
        return Of<T>(matrix.GetLength(0), matrix.GetLength(1), matrix, first: 0);
    }

    public static LinearOperator Of<T>(int rows, int columns, ReadOnlyMemory<T> entries)
        where T : unmanaged, INumberBase<T>
    {
        Guard.Range(rows, rows >= 1, "at least 1");
        Guard.Range(columns, columns >= 1, "at least 1");
        if ((long)rows * columns != entries.Length)
            throw WrongLength(rows, columns, entries.Length, nameof(entries));

        // Memory outside an array could be freed while the operator lives.
        return MemoryMarshal.TryGetArray(entries, out ArraySegment<T> segment)
            ? Of<T>(rows, columns, segment.Array!, segment.Offset)
            : Of<T>(rows, columns, entries.ToArray(), first: 0);
    }

    /// <summary>A copy in double of an array of any rank, with the last index running fastest.</summary>
    public static double[] Widen<T>(Array values)
        where T : unmanaged, INumberBase<T>
    {
        ref T first = ref Unsafe.As<byte, T>(ref MemoryMarshal.GetArrayDataReference(values));
        ReadOnlySpan<T> narrow = MemoryMarshal.CreateReadOnlySpan(ref first, values.Length);
        double[] wide = new double[narrow.Length];
        for (int i = 0; i < narrow.Length; i++)
            wide[i] = Nearest(narrow[i]);
        return wide;
    }

    /// <summary>The framework rounds its widest types several times to make a double, but text only once.</summary>
    private static double Nearest<T>(T value)
        where T : unmanaged, INumberBase<T>
    {
        if (value is not (decimal or Int128 or UInt128))
            return double.CreateChecked(value);
        return double.Parse(value.ToString(format: null, CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
    }

    private static LinearOperator Of<T>(int rows, int columns, Array entries, int first)
        where T : unmanaged, INumberBase<T>
    {
        long count = (long)rows * columns;
        if (typeof(T) == typeof(Complex))
        {
            var pairs = new Storage<double>(entries, 2L * first, 2 * count);
            return new ComplexOperator(new DenseOperator<double>(rows, checked(2 * columns), pairs));
        }

        if (typeof(T) == typeof(float))
            return new DenseOperator<float>(rows, columns, new Storage<float>(entries, first, count));
        Array doubles = typeof(T) == typeof(double) ? entries : Widen<T>(entries);
        return new DenseOperator<double>(rows, columns, new Storage<double>(doubles, first, count));
    }

    private static ArgumentException WrongLength(int rows, int columns, int length, string name) => new(
        $"Size mismatch: a {rows}x{columns} matrix has {(long)rows * columns} entries, but there are {length}.", name);
}
