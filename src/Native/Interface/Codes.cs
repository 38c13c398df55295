namespace NormBound.Native;

// The enums of normbound.h. Guarantee, StopReason and Verdict have the header's values already.

internal enum Status
{
    Ok,
    Invalid,
    NoAdjoint,
    WrongAdjoint,
    NotFinite,
    Arithmetic,
    Unsupported,
    NoMemory,
    Stopped,
    Internal,
}

internal enum Kind
{
    RowMajor = 1,
    ColumnMajor,
    Csr,
    Csc,
    Coo,
    Functions,
}

internal enum NumberType
{
    Float64,
    Float32,
    Complex128,
    Complex64,
}

internal enum IndexType
{
    Int32,
    Int64,
}

internal enum MethodCode : long
{
    Lanczos,
    Counterbalance,
    Deflated,
    Vanilla,
    Dixon,
}
