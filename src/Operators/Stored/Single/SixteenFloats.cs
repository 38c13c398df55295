using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace NormBound;

/// <summary>Sixteen floats in one register or in two. They round alike, so the choice changes no result.</summary>
internal unsafe interface ISixteenFloats<TSelf>
    where TSelf : struct, ISixteenFloats<TSelf>
{
    static abstract TSelf Load(float* source);

    /// <summary>Adds the entries times 16 factors. A returned value would cost a move for each register.</summary>
    void AddProduct(TSelf entries, float* factors);

    /// <summary>Adds the entries times one factor.</summary>
    void AddMultiple(TSelf entries, float* factor);

    void AddTo(double* destination);
}

internal unsafe struct OneRegister(Vector512<float> lanes) : ISixteenFloats<OneRegister>
{
    private Vector512<float> lanes = lanes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneRegister Load(float* source) => new(Vector512.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(OneRegister entries, float* factors) =>
        lanes = Vector512.MultiplyAddEstimate(entries.lanes, Vector512.Load(factors), lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddMultiple(OneRegister entries, float* factor) =>
        lanes = Vector512.MultiplyAddEstimate(entries.lanes, Vector512.Create(*factor), lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void AddTo(double* destination)
    {
        double* upper = destination + Vector512<double>.Count;
        (Vector512.Load(destination) + Vector512.WidenLower(lanes)).Store(destination);
        (Vector512.Load(upper) + Vector512.WidenUpper(lanes)).Store(upper);
    }
}

internal unsafe struct TwoRegisters(Vector256<float> low, Vector256<float> high) : ISixteenFloats<TwoRegisters>
{
    private const int Half = 8;

    private Vector256<float> low = low;
    private Vector256<float> high = high;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TwoRegisters Load(float* source) => new(Vector256.Load(source), Vector256.Load(source + Half));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(TwoRegisters entries, float* factors)
    {
        low = Vector256.MultiplyAddEstimate(entries.low, Vector256.Load(factors), low);
        high = Vector256.MultiplyAddEstimate(entries.high, Vector256.Load(factors + Half), high);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddMultiple(TwoRegisters entries, float* factor)
    {
        var factors = Vector256.Create(*factor);
        low = Vector256.MultiplyAddEstimate(entries.low, factors, low);
        high = Vector256.MultiplyAddEstimate(entries.high, factors, high);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void AddTo(double* destination)
    {
        AddTo(low, destination);
        AddTo(high, destination + Half);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddTo(Vector256<float> half, double* destination)
    {
        double* upper = destination + Vector256<double>.Count;
        (Vector256.Load(destination) + Vector256.WidenLower(half)).Store(destination);
        (Vector256.Load(upper) + Vector256.WidenUpper(half)).Store(upper);
    }
}
