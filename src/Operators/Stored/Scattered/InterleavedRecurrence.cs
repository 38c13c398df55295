using System.Runtime.Intrinsics;

namespace NormBound;

/// <summary>
/// The rounds of up to four runs on a scattered matrix, in two passes each: one over the rows and one over the columns.
/// The inputs stay in the <see cref="ColumnLines"/>. They are not normalised there, which would take a third pass: a
/// unit input is the stored z times 1/‖z‖, and that factor is applied to what is computed from it.
/// </summary>
internal sealed class InterleavedRecurrence<TIndex, TValue>(SparseOperator<TIndex, TValue> matrix, Sweep sweep)
    : Recurrence(matrix, sweep)
    where TIndex : unmanaged
    where TValue : unmanaged
{
    // Not null while it holds the inputs, and the sweep's are out of date.
    private InterleavedPass<TIndex, TValue>? holder;
    private Vector256<double> inputScales;

    public override Sweep Settled()
    {
        if (holder is not null)
        {
            holder.Lines.CopyInputs(Sweep.Inputs, inputScales);
            matrix.Return(holder);
            holder = null;
        }

        return Sweep;
    }

    public override void Advance(Sweep? ofMagnitudes)
    {
        holder ??= TakeInputs();
        Vector256<double> carries = FourVectors.LanesOf(Sweep.Carries.AsSpan(0, Count));
        Vector256<double> squares = holder.Multiply(Sweep.Images, inputScales, -carries, wantsSums: true);
        if (AreSafe(squares))
            FinishInLines(holder, firstNorms: Vector256.Sqrt(squares));
        else
            FinishPlainly();
        if (ofMagnitudes is not null)
            matrix.Magnitudes!.Run(ofMagnitudes);
    }

    private InterleavedPass<TIndex, TValue> TakeInputs()
    {
        InterleavedPass<TIndex, TValue> pass = matrix.Rent();
        pass.Fill(Sweep.Inputs);
        inputScales = Vector256<double>.One;
        return pass;
    }

    private void FinishInLines(InterleavedPass<TIndex, TValue> pass, Vector256<double> firstNorms)
    {
        (Vector256<double> squares, Vector256<double> overlaps) =
            pass.Orthogonalise(Reciprocals(firstNorms), firstNorms * inputScales);
        for (int run = 0; run < Count; run++)
        {
            Sweep.ImageNorms[run] = firstNorms[run];
            Overlaps[run] = overlaps[run] * inputScales[run];
        }

        if (AreSafe(squares))
        {
            Vector256<double> secondNorms = Vector256.Sqrt(squares);
            for (int run = 0; run < Count; run++)
                SetSecondNorm(run, secondNorms[run]);
            inputScales = Reciprocals(secondNorms);
            return;
        }

        inputScales = Vector256<double>.One;
        ReadOnlySpan<double[]> z = Settled().Inputs;
        for (int run = 0; run < Count; run++)
            Finish(run, z[run], squares[run]);
    }

    /// <summary>The sums may have overflowed or underflowed, so they are made again from unit images.</summary>
    private void FinishPlainly()
    {
        Sweep.MeasureImages();
        Settled().ComputeReturns(matrix);
        FinishFromReturns();
    }

    /// <summary>Whether vectors with these sums of squares can be multiplied without being normalised.</summary>
    private bool AreSafe(Vector256<double> squares)
    {
        for (int run = 0; run < Count; run++)
        {
            if (!matrix.IsSafeLength(Math.Sqrt(squares[run])))
                return false;
        }

        return true;
    }

    /// <summary>Zeros in the spare lanes keep those lanes at zero.</summary>
    private Vector256<double> Reciprocals(Vector256<double> norms)
    {
        Vector256<double> isUsed = Vector256.LessThan(Vector256<double>.Indices, Vector256.Create((double)Count));
        return isUsed & (Vector256<double>.One / norms);
    }
}
