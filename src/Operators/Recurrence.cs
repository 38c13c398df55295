namespace NormBound;

/// <summary>
/// The rounds of Golub–Kahan runs on the vectors of a Sweep. From a unit input v and an image u, a round makes
/// <code>
///     u ← Av − carry·u        z = Aᵀu/‖u‖ − ‖u‖·v        v ← z/‖z‖        carry ← ‖z‖/‖u‖
/// </code>
/// An operator may offer its own kind, which keeps the inputs in another layout from one round to the next.
/// </summary>
internal class Recurrence(LinearOperator matrix, Sweep sweep)
{
    /// <summary>‖u‖ for each run.</summary>
    public ReadOnlySpan<double> FirstNorms => Sweep.ImageNorms;

    /// <summary>‖z‖ for each run.</summary>
    public double[] SecondNorms { get; } = new double[sweep.Inputs.Length];

    /// <summary>⟨z, v⟩ for each run, with the v that the round began with.</summary>
    public double[] Overlaps { get; } = new double[sweep.Inputs.Length];

    public int Count => Sweep.Inputs.Length;

    protected Sweep Sweep { get; } = sweep;

    /// <summary>The sweep with its inputs up to date, for the caller to read, run or shorten.</summary>
    public virtual Sweep Settled() => Sweep;

    /// <summary>Makes a round, and perhaps a sweep of the magnitudes with it.</summary>
    public virtual void Advance(Sweep? ofMagnitudes)
    {
        matrix.Run(Sweep, ofMagnitudes);
        FinishFromReturns();
    }

    protected void FinishFromReturns()
    {
        for (int i = 0; i < Count; i++)
        {
            double[] z = Sweep.Returns[i];
            (double squares, Overlaps[i]) =
                Vectors.Orthogonalise(Sweep.ReturnScales[i], FirstNorms[i], Sweep.Inputs[i], z);
            Finish(i, z, squares);
        }
    }

    /// <summary>Makes a run's next input from z and its plain sum of squares.</summary>
    protected void Finish(int run, double[] z, double squares)
    {
        SetSecondNorm(run, Vectors.RequireFinite(Vectors.Norm(z, squares), z));
        Vectors.Normalise(z, SecondNorms[run], Sweep.Inputs[run]);
    }

    /// <summary>The image is left with its norm, which the carry divides out.</summary>
    protected void SetSecondNorm(int run, double norm)
    {
        SecondNorms[run] = norm;
        Sweep.Carries[run] = norm / FirstNorms[run];
    }
}
