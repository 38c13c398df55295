namespace NormBound.Formats;

/// <summary>The header of an array in a MAT-file of version 5 to 7: its flags, its dimensions and its name.</summary>
internal sealed record MatArray(MatElements Elements, MatElements.Tag Tag, long Flags, long[] Shape, string Name)
{
    public const int CellClass = 1;
    public const int StructClass = 2;
    public const int CharClass = 4;
    public const int SparseClass = 5;
    public const int DoubleClass = 6;
    public const int SingleClass = 7;
    public const int LastNumericClass = 15;
    public const int FunctionClass = 16;
    public const int OpaqueClass = 17;

    private const int ClassMask = 0xFF;
    private const int LogicalFlag = 0x200;
    private const int ComplexFlag = 0x800;

    public int Class => (int)(Flags & ClassMask);

    public bool IsLogical => (Flags & LogicalFlag) != 0;

    public bool IsComplex => (Flags & ComplexFlag) != 0;

    public long Count => ArrayShape.Count(Shape);

    public static MatArray Read(MatElements elements, MatElements.Tag tag)
    {
        long flags = elements.NextWords(tag, least: 2, most: 2)[0];

        // An object of a newer class has no dimensions here.
        bool hasShape = (flags & ClassMask) != OpaqueClass;
        long[] shape = hasShape ? elements.NextWords(tag, least: 2, Tensor.MostDimensions) : [];
        return new MatArray(elements, tag, flags, shape, elements.NextText(tag));
    }

    /// <summary>The tag of the array's next part.</summary>
    public MatElements.Tag NextPart() => Elements.Next(Tag);
}
