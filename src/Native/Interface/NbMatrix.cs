using System.Runtime.InteropServices;

namespace NormBound.Native;

/// <summary><c>nb_matrix</c>, which normbound.h describes.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct NbMatrix
{
    public nuint Size;
    public Kind Kind;
    public NumberType Type;
    public long Rows;
    public long Columns;
    public void* Values;
    public long Entries;
    public void* RowIndices;
    public void* ColumnIndices;
    public IndexType IndexType;
    public int NoAdjoint;
    public delegate* unmanaged<void*, int, int, void*, void*, int*, void> Product;
    public void* Context;
    public double Precision;
    public long Blocks;

    public readonly bool IsComplex => Type is NumberType.Complex128 or NumberType.Complex64;

    public readonly bool IsSingle => Type is NumberType.Float32 or NumberType.Complex64;

    /// <summary>The real numbers in each entry.</summary>
    public readonly int Parts => IsComplex ? 2 : 1;
}
