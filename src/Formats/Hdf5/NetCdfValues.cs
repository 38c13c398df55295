namespace NormBound.Formats;

/// <summary>
/// What netCDF's attributes say of a dataset's values: that its integers have no sign, that some entries are missing,
/// and that the numbers were packed as (value − add_offset) / scale_factor.
/// </summary>
internal sealed class NetCdfValues
{
    // What netCDF leaves in a float or a double that was never written.
    private const double FloatFill = 9.9692099683868690e36;

    private readonly Input input;
    private readonly double[] marks;
    private readonly double least;
    private readonly double most;
    private readonly bool rangeIsUnpacked;
    private readonly double scale;
    private readonly double offset;
    private bool hasWarned;

    public NetCdfValues(Input input, Hdf5Attributes attributes, ElementType stored)
    {
        this.input = input;
        bool losesSign = stored.Kind == NumberKind.Signed && attributes.Text("_Unsigned") is "true" or "True" or "TRUE";
        Type = losesSign ? stored with { Kind = NumberKind.Unsigned } : stored;
        scale = attributes.Numbers("scale_factor").FirstOrDefault(1);
        offset = attributes.Numbers("add_offset").FirstOrDefault(0);

        bool isOfNetCdf = attributes.Has("DIMENSION_LIST") || attributes.Has("_Netcdf4Dimid");
        double[] fill = isOfNetCdf && !attributes.Has("_FillValue") ? DefaultFill(stored) : [];
        marks = [.. fill.Select(AsStored), .. Numbers("_FillValue"), .. Numbers("missing_value")];

        double[] range = Numbers("valid_range");
        least = range is [double first, _] ? first : Numbers("valid_min").FirstOrDefault(double.NegativeInfinity);
        most = range is [_, double last] ? last : Numbers("valid_max").FirstOrDefault(double.PositiveInfinity);
        rangeIsUnpacked = stored.IsInteger && Ranges.Any(attributes.IsFloat);

        double[] Numbers(string name) => Array.ConvertAll(attributes.Numbers(name), AsStored);

        // An attribute may have another type than the values that it is compared with.
        double AsStored(double value) => stored switch
        {
            { Kind: NumberKind.Float, Size: sizeof(float) } => (float)value,
            _ when losesSign && value < 0 => value + Math.ScaleB(1, stored.Bits),
            _ => value,
        };
    }

    /// <summary>How the bytes are to be decoded.</summary>
    public ElementType Type { get; }

    public bool IsPacked => scale != 1 || offset != 0;

    private static string[] Ranges => ["valid_range", "valid_min", "valid_max"];

    /// <summary>Unpacks the stored values, and warns of any that is missing.</summary>
    public void Apply(Span<double> values)
    {
        bool saysNothing = !IsPacked && double.IsInfinity(least) && double.IsInfinity(most);
        if (saysNothing && !values.ContainsAny(marks))
            return;

        // Packing has moved each value by up to half a step.
        double slack = rangeIsUnpacked && IsPacked ? Math.Abs(scale) : 0;
        foreach (ref double value in values)
        {
            double unpacked = Math.FusedMultiplyAdd(value, scale, offset);
            double compared = rangeIsUnpacked ? unpacked : value;
            if (marks.Contains(value))
                WarnOnce(value, "marks a value that is missing or was never written");
            else if (compared < least - slack || compared > most + slack)
                WarnOnce(compared, "is outside the valid range, and so missing");
            value = unpacked;
        }
    }

    /// <summary>Bytes have too few values to spare one.</summary>
    private static double[] DefaultFill(ElementType type) => type switch
    {
        { Size: 1 } => [],
        { Kind: NumberKind.Signed } => [1 - Math.ScaleB(1, type.Bits - 1)],
        { Kind: NumberKind.Unsigned } => [Math.ScaleB(1, type.Bits) - 1],
        _ => [FloatFill],
    };

    private void WarnOnce(double value, string meaning)
    {
        if (!hasWarned)
            input.Warn(FormattableString.Invariant($"an entry of {value} {meaning}, but was read as data. Replace it"));
        hasWarned = true;
    }
}
