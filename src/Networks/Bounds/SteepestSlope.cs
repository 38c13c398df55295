namespace NormBound.Networks;

/// <summary>
/// A lower end for the Lipschitz constant: the largest norm of a Jacobian, at random inputs of several sizes and then
/// on a random climb from the best. Such inputs lie on no kink. A difference quotient checks the winner all the same,
/// and the lesser of the two counts.
/// </summary>
internal sealed class SteepestSlope(StepGraph graph, Work work)
{
    private const int Draws = 40;
    private const int Climbs = 80;
    private const int RoundsOfPower = 3;

    // The Jacobian's own lower end rests on chance only through its rounding.
    private const double Delta = 1e-12;
    private const double Tolerance = 1e-3;

    // It covers the rounding of the activations' slopes.
    private const double Margin = 1e-9;

    // No quotient can check a slope that changes the output by less than this share of itself.
    private const double LeastVisibleChange = 1e-13;

    private static readonly double[] InputSizes = [1, 0.1, 0.01, 10, 100];
    private static readonly double[] ClimbingSteps = [0.5, 0.2, 0.05, 0.01];

    // A long step crosses kinks, and a short one is lost in rounding.
    private static readonly double[] QuotientSteps = [1e-2, 1e-4, 1e-6, 1e-8];

    private readonly int size = graph.Steps[0].Size;
    private Generator generator = work.NewGenerator();
    private Point? best;

    public double Find()
    {
        for (int draw = 0; draw < Draws; draw++)
        {
            work.Report(LipschitzStage.Searching, draw, Draws + Climbs);
            double[] input = Random(InputSizes[draw % InputSizes.Length], isUniform: draw % 2 == 0);
            Try(input, Random(1, isUniform: false));
        }

        for (int climb = 0; climb < Climbs && best is not null; climb++)
        {
            work.Report(LipschitzStage.Searching, Draws + climb, Draws + Climbs);
            double step = ClimbingSteps[climb % ClimbingSteps.Length] * Vectors.Norm(best.Input) / Math.Sqrt(size);
            double[] input = Random(step, isUniform: false);
            Vectors.AddScaled(1, best.Input, input);
            Try(input, [.. best.Direction]);
        }

        return best is null ? 0 : Confirmed(best);
    }

    private double[] Random(double scale, bool isUniform)
    {
        double[] vector = new double[size];
        if (isUniform)
            generator.FillUniform(vector);
        else
            generator.FillNormal(vector);
        Vectors.Scale(scale, vector, vector);
        return vector;
    }

    private void Try(double[] input, double[] direction)
    {
        if (graph.Evaluate(input) is not double[][] values)
            return;
        LinearGraph jacobian = graph.Jacobian(values);
        double gain = Improve(jacobian, direction, RoundsOfPower);
        if (gain > (best?.Gain ?? 0))
            best = new Point(input, direction, gain);
    }

    /// <summary>Takes steps of the power method, and returns the last gain.</summary>
    private static double Improve(LinearGraph jacobian, double[] direction, int rounds)
    {
        double gain = 0;
        for (int round = 0; round < rounds; round++)
        {
            double[] image = jacobian.Apply(direction);
            Vectors.MakeUnit(image);
            jacobian.ApplyTranspose(image, direction);
            gain = Vectors.MakeUnit(direction);
        }

        return gain;
    }

    private double Confirmed(Point point)
    {
        const int RoundsOfDirection = 30;
        double[][] values = graph.Evaluate(point.Input)!;
        LinearGraph jacobian = graph.Jacobian(values);
        Findings norm = work.Bound(jacobian, Delta, Tolerance);
        if (norm.OfLower == Guarantee.None)
            return 0;
        double longestChange = norm.Lower * QuotientSteps[0] * Vectors.Norm(point.Input);
        if (longestChange < LeastVisibleChange * Vectors.Norm(values[^1]) && graph.Kinks(values) == 0)
            return (1 - Margin) * norm.Lower;

        Improve(jacobian, point.Direction, RoundsOfDirection);
        double quotient = QuotientSteps.Max(step => Quotient(point, values[^1], step * Vectors.Norm(point.Input)));
        return (1 - Margin) * Math.Min(norm.Lower, quotient);
    }

    private double Quotient(Point point, double[] here, double step)
    {
        double[] moved = [.. point.Input];
        Vectors.AddScaled(step, point.Direction, moved);
        if (graph.Evaluate(moved) is not [.., double[] there])
            return 0;
        Vectors.AddScaled(-1, here, there);
        Vectors.AddScaled(-1, point.Input, moved);
        return Vectors.Norm(there) / Vectors.Norm(moved);
    }

    private sealed record Point(double[] Input, double[] Direction, double Gain);
}
