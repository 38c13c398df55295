namespace NormBound.Methods;

/// <summary>
/// The steps of all the runs, with their vectors on the right of A. Where those are small beside the matrix, keeping
/// them saves a <see cref="Witness"/> from making a run again.
/// </summary>
internal sealed class KeptSteps(int starts, int columns)
{
    private readonly List<(double Gamma, double[]? Right)>[] runs =
        [.. Enumerable.Range(0, starts).Select(_ => new List<(double, double[]?)>())];

    /// <summary>A run's steps in order. Every second one has a vector.</summary>
    public IEnumerable<(double Gamma, double[]? Right)> Of(int run) => runs[run];

    /// <summary>Keeps the step that has just been taken.</summary>
    public void Add(ReadOnlySpan<(int Run, double Gamma)> step, GolubKahan vectors)
    {
        for (int place = 0; place < step.Length; place++)
        {
            List<(double, double[]?)> kept = runs[step[place].Run];
            double[]? right = kept.Count % 2 == 1 ? new double[columns] : null;
            if (right is not null)
                vectors.CopyNewestOnRight(place, right);
            kept.Add((step[place].Gamma, right));
        }
    }
}
