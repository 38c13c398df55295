namespace NormBound;

/// <summary>How an operator serves a <see cref="Sweep"/>.</summary>
internal enum SweepKind
{
    /// <summary>It fills in the images and the returns.</summary>
    Plain,

    /// <summary>The same, but a sweep of its transpose is cheaper, as for a matrix stored by columns.</summary>
    CheaperTransposed,

    /// <summary>It gives only the images' norms, and holds the images itself until it is given another sweep.</summary>
    HoldsImages,
}
