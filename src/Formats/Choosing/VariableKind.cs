namespace NormBound.Formats;

/// <summary>What a variable is, from the likeliest to be the matrix to the least likely.</summary>
internal enum VariableKind
{
    /// <summary>An array of numbers with two sides longer than 1, or more.</summary>
    Matrix,

    Vector,

    /// <summary>An object or a type that is not read, and could hold a matrix.</summary>
    Opaque,

    /// <summary>The coordinates or the labels of another variable's rows or columns.</summary>
    Axis,

    Scalar,

    /// <summary>Text, a function, or an empty array.</summary>
    NoNumbers,
}
