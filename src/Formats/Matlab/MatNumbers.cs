namespace NormBound.Formats;

/// <summary>
/// A sparse or a complex array of a MAT-file of version 5 to 7. A sparse one starts with the rows of its entries and
/// the starts of its columns. Then come all the real parts, column after column, and then all the imaginary ones.
/// </summary>
internal sealed class MatNumbers : MatrixData
{
    private readonly MatArray array;
    private readonly MatElements elements;
    private readonly int rows;
    private readonly int columns;

    // The first part of a sparse array, whose tag has been read.
    private readonly MatElements.Tag? rowIndices;

    private MatNumbers(MatArray array, string format, MatElements.Tag? rowIndices)
        : base(array.Elements.Source)
    {
        this.array = array;
        this.rowIndices = rowIndices;
        elements = array.Elements;
        if (ArrayShape.Squeezed(array.Shape) is not [long height, long width])
            throw Source.Fail(null, $"the array has {array.Shape.Length} dimensions. Save a 2-D slice of it.");
        Limits.CheckShape(Source, null, height, width, storedEntries: long.MaxValue);

        rows = (int)height;
        columns = (int)width;
        IsComplex = array.IsComplex;
        Format = $"{format}{(IsSparse ? " sparse" : "")}{(IsComplex ? " complex" : "")}";
    }

    private bool IsSparse => rowIndices is not null;

    public static MatrixData Open(MatArray array, string path)
    {
        string format = $"MATLAB {Names.QuoteName(path)}";
        if (array.Class == MatArray.SparseClass)
            return new MatNumbers(array, format, rowIndices: array.NextPart());
        if (array.IsComplex)
            return new MatNumbers(array, format, rowIndices: null);

        // Octave gives a sparse logical array the class of a full one. Only its further parts tell them apart.
        MatElements.Tag part = array.NextPart();
        if (part.End < array.Tag.End)
        {
            return array.IsLogical
                ? new MatNumbers(array, format, rowIndices: part)
                : throw array.Elements.Broken("a real array has more than its entries");
        }

        MatrixData data = OpenFull(array, part, format).AsMatrix(path);

        // Whole numbers that MATLAB has stored in a narrow type are no sign of a quantised weight.
        if (array.Class is MatArray.DoubleClass or MatArray.SingleClass)
            data.Type = null;
        return data;
    }

    public override LinearOperator Load() => IsSparse ? LoadSparse() : LoadComplex();

    private static Tensor OpenFull(MatArray array, MatElements.Tag part, string format)
    {
        ElementType type = array.Elements.NumbersOf(part);
        if ((double)array.Count * type.Size != part.Length)
            throw array.Elements.Broken($"the shape {ArrayShape.Describe(array.Shape)} is given {part.Length} bytes");
        return new Tensor(array.Elements.Source, format, type, array.Shape, fortranOrder: true, endsSource: false);
    }

    private LinearOperator LoadComplex()
    {
        StoredEntries = array.Count;
        double[] values = ReadParts(part => OpenFull(array, part, Format));
        return Dense(columns, Parts * rows, values, byColumns: true);
    }

    private LinearOperator LoadSparse()
    {
        int[] indices = ReadIntegers(rowIndices!.Value);
        var structure = new CompressedLines(columns, rows, Starts: ReadIntegers(array.NextPart()), indices);
        if (structure.Fault(values: long.MaxValue) is string fault)
            throw elements.Broken(fault);
        StoredEntries = structure.Entries;
        Limits.CheckShape(Source, null, rows, columns, StoredEntries);

        double[] values = ReadParts(part => OpenSparseValues(part, indices.Length));
        return structure.Build(Source, values, IsComplex, byColumns: true);
    }

    /// <summary>There may be room for more values than the columns use.</summary>
    private Tensor OpenSparseValues(MatElements.Tag part, int room)
    {
        ElementType type = elements.NumbersOf(part);

        // MATLAB stores a logical value in a byte, under a tag that may say double.
        if (array.IsLogical && (part.Length == room || part.Length == StoredEntries))
            type = new ElementType(NumberKind.Boolean, 1);
        if (part.Length < StoredEntries * type.Size)
            throw elements.Broken($"a sparse matrix has fewer values than its {StoredEntries} entries");
        return OpenList(type, StoredEntries);
    }

    private int[] ReadIntegers(MatElements.Tag part)
    {
        ElementType type = elements.NumbersOf(part);
        if (type.Kind == NumberKind.Float)
            throw elements.Broken("the indices of a sparse matrix are not integers");

        int[] integers = OpenList(type, part.Length / type.Size).ReadAll<int>();
        elements.Leave(part);
        return integers;
    }

    private Tensor OpenList(ElementType type, long count) =>
        new(Source, Format, type, [count], fortranOrder: false, endsSource: false);

    /// <summary>The values, with each imaginary part behind its real part.</summary>
    private double[] ReadParts(Func<MatElements.Tag, Tensor> open)
    {
        double[] real = ReadPart(open);
        if (!IsComplex)
            return real;

        // The real parts show that the entries exist.
        Source.Input.RequireFewEnoughEntries(2L * real.Length);
        Source.Input.RequireMemory(4.0 * sizeof(double) * real.Length, "the matrix", streamingHelps: false);
        double[] imaginary = ReadPart(open);
        double[] values = new double[2 * real.Length];
        ComplexParts.Interleave(real, imaginary, values);
        return values;
    }

    private double[] ReadPart(Func<MatElements.Tag, Tensor> open)
    {
        MatElements.Tag part = array.NextPart();
        double[] values = open(part).ReadAll<double>();
        elements.Leave(part);
        return values;
    }
}
