using static NormBound.Upward;

namespace NormBound.Networks;

/// <summary>
/// The lesser of two upper bounds, which share δ: the product of the layers' norms, and the small-gain bound.
/// Reference: docs/why/lipschitz.md.
/// </summary>
internal sealed class LipschitzRun(Network network, Work work)
{
    // Each of the two bounds is within about this share of what exact norms would give.
    private const double Tolerance = 0.01;

    // A tighter one would cost a very deep network more than it is worth.
    private const double LeastToleranceOfNorm = 2e-4;

    private readonly StepGraph graph = network.Graph;
    private readonly double halfOfDelta = work.Options.Delta / 2;

    public LipschitzEstimate Run()
    {
        NormEstimate[] layers = BoundLayers();
        double product = ProductOfNorms(layers);
        if (!double.IsFinite(product))
            throw new OverflowException("The product of the layers' norms is beyond the range of a double.");
        Guarantee ofProduct = layers.Aggregate(Guarantee.Certain, (all, layer) => all.And(layer.Guarantee));
        double lower = new SteepestSlope(graph, work).Find();

        (double upper, Guarantee guarantee) = (product, ofProduct);
        if (product > 0 && SmallGainBound() is var (smallGain, ofSmallGain) && smallGain < product)
            (upper, guarantee) = (smallGain, ofProduct == Guarantee.None ? ofProduct : ofSmallGain);

        // The ends can cross only if an upper one is wrong by chance.
        upper = Math.Max(upper, lower);
        return new LipschitzEstimate
        {
            Lower = lower,
            Upper = upper,
            Product = Math.Max(product, upper),
            Delta = work.Options.Delta,
            Guarantee = guarantee,
            Layers = layers.AsReadOnly(),
            Verdict = work.Options.Limit is double limit ? Decide(lower, upper, guarantee, limit) : null,
            Seed = work.Seed,
        };
    }

    private static Verdict Decide(double lower, double upper, Guarantee guarantee, double limit)
    {
        if (upper <= limit && guarantee != Guarantee.None)
            return Verdict.AtMost;
        return lower > limit ? Verdict.Above : Verdict.Undecided;
    }

    private static double ToleranceOfEach(int factors) => Math.Max(Tolerance / factors, LeastToleranceOfNorm);

    private NormEstimate[] BoundLayers()
    {
        int count = network.Layers.Count;
        var layers = new NormEstimate[count];
        for (int k = 0; k < count; k++)
        {
            work.Report(LipschitzStage.Layers, k, count);
            double delta = Math.BitDecrement(halfOfDelta / count);
            layers[k] = new NormEstimate(work.Bound(network.Layers[k].Operator, delta, ToleranceOfEach(count)));
        }

        return layers;
    }

    /// <summary>Each step's constant, from those of its sources. Maps that are no layers have certain sizes.</summary>
    private double ProductOfNorms(NormEstimate[] layers)
    {
        double[] constants = new double[graph.Steps.Length];
        constants[0] = 1;
        int nextLayer = 0;
        foreach ((int k, Step step) in graph.Steps.Index())
        {
            if (step.Activation is Activation activation)
                constants[k] = Times(activation.Lipschitz, constants[step.Argument]);
            foreach (Term term in step.Terms)
            {
                ErrorBound certain = term.Map.Error(ErrorUse.Term);
                double norm = step.Layer is null ? Plus(certain.Size, certain.AtFullSize) : layers[nextLayer++].Upper;
                double part = Times(norm, constants[term.Source]);
                constants[k] = step.HasDisjointTerms ? Hypot(constants[k], part) : Plus(constants[k], part);
            }

            if (step.GainFromArgument is double gain)
                constants[k] = Times(gain, constants[step.Argument]);
        }

        return constants[^1];
    }

    /// <summary>max(μ, μ^(m+1))/t, for μ ≥ ‖M‖ and m levels of activations. Null if there is no proved μ.</summary>
    private (double Upper, Guarantee Guarantee)? SmallGainBound()
    {
        var smallGain = new SmallGain(graph);
        double tolerance = ToleranceOfEach(smallGain.Levels + 1);
        if (new ScaleSearch(graph, smallGain, tolerance, work).Best() is not Scales scales)
            return null;

        Findings norm = work.Bound(smallGain.Operator(scales), halfOfDelta, tolerance, showsPasses: true);
        if (norm.OfUpper == Guarantee.None)
            return null;
        double power = norm.Upper;
        for (int level = 0; level < smallGain.Levels && norm.Upper > 1; level++)
            power = Times(power, norm.Upper);
        return (Math.BitIncrement(power / scales.OfOutput), norm.OfUpper);
    }
}
