namespace NormBound.Formats;

/// <summary>
/// Finds every matrix and kernel of a file, through any archives inside it, from their headers alone.
/// </summary>
internal sealed class ModelSurvey(string path, ReadOptions options, CancellationToken cancellationToken)
{
    private readonly ReadOptions forMatrices = options with { Layer = null, Convolution = null };

    /// <exception cref="MatrixFileException">The file as a whole cannot be read.</exception>
    public List<ModelPart> Parts()
    {
        // Each is read by its name, which must lead to it alone.
        List<ModelPart> parts = PartsOf(name: null);
        Dictionary<string, int> uses = parts.CountBy(part => part.Name).ToDictionary();
        return parts.ConvertAll(part => part.Options is not null && uses[part.Name] > 1
            ? new ModelPart(part.Name, Options: null, "two things have this name. Unpack the file.", IsUnreadable: true)
            : part);
    }

    private List<ModelPart> PartsOf(string? name)
    {
        if (Entries(name) is not Listing.Entry[] entries)
            return [Matrix(name)];

        List<ModelPart> parts = [];
        foreach (Listing.Entry entry in entries)
        {
            if (entry.Other is string other)
                parts.Add(new ModelPart(Shown(entry.Path), Options: null, other));
            else if (entry.Shape is long[] shape)
                parts.Add(OfShape(entry.Path ?? name, shape));
            else
                parts.AddRange(PartsOrFailure(entry.Path!));
        }

        return parts;
    }

    private List<ModelPart> PartsOrFailure(string name)
    {
        try
        {
            return PartsOf(name);
        }
        catch (MatrixFileException refusal)
        {
            return [new ModelPart(Shown(name), Options: null, refusal.Message, IsUnreadable: true)];
        }
    }

    /// <summary>What lies under a name; null if that is one matrix.</summary>
    private Listing.Entry[]? Entries(string? name)
    {
        ReadOptions surveying = forMatrices with { Name = name, IsSurvey = true, Streaming = false };
        using Input input = Input.Open(path, surveying, progress: null, cancellationToken);
        if (!input.CanRewind)
            throw new MatrixFileException(path, null, "--all reads a file many times, so it takes no pipe.");
        try
        {
            return (FormatDetector.Locate(input.Begin()) as Listing)?.Entries;
        }
        catch (OutOfMemoryException)
        {
            throw input.TooLarge("the list of its contents", streamingHelps: false);
        }
    }

    private ModelPart OfShape(string? name, long[] shape)
    {
        bool isEmpty = shape.Contains(0);
        if (!isEmpty && shape.Length == 2)
            return Matrix(name);
        if (!isEmpty && KernelData.HasRank(shape) && options.NamedLayer is not null)
            return new ModelPart(Shown(name), options with { Name = name, Streaming = false });

        string sides = ArrayShape.Describe(shape);
        string reason = shape.Length switch
        {
            _ when isEmpty => $"an empty array of shape {sides}",
            0 => "a single number",
            1 => $"a vector of length {shape[0]}",
            _ when KernelData.HasRank(shape) => $"an array of shape {sides}; if it is a kernel, give --conv",
            _ => $"an array of shape {sides}, which is neither a matrix nor a 1-D or 2-D kernel",
        };
        return new ModelPart(Shown(name), Options: null, reason) { IsKernel = !isEmpty && shape.Length > 2 };
    }

    private ModelPart Matrix(string? name) => new(Shown(name), forMatrices with { Name = name });

    private string Shown(string? name) => name is null ? Path.GetFileName(path) : MemberPaths.AsKnown(name);
}
