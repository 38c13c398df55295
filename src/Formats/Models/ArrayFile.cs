namespace NormBound.Formats;

/// <summary>A file that is one real array of any shape, with the last index running fastest.</summary>
internal sealed record ArrayFile(long[] Shape, double[] Values)
{
    public static ArrayFile Read(string path, CancellationToken cancellationToken)
    {
        using Input input = Input.Open(path, new ReadOptions { IsSurvey = true }, progress: null, cancellationToken);
        if (FormatDetector.Locate(input.Begin()) is not Listing { Array: { Type.IsComplex: false } array })
            throw new MatrixFileException(path, null, "it is not one real array. Save the input with numpy.save.");

        // The array's own check would call it a matrix.
        array.MayHoldPadding = true;
        double[] values = array.ReadByRows();
        if (values.Length == 0 || !values.All(double.IsFinite))
            throw new MatrixFileException(path, null, "the array is empty, or has an entry that is NaN or infinite.");
        array.End();
        return new ArrayFile(array.Shape, values);
    }
}
