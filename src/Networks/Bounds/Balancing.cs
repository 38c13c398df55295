using System.Runtime.CompilerServices;

namespace NormBound.Networks;

/// <summary>
/// Finds scales for <see cref="SmallGain"/>. At the best ones, M's top singular vectors have as much energy in each
/// channel's w as in its z. This is a power iteration on a few probes, forward and back, that sets each channel's scale
/// to make that so as it passes. Noise keeps the probes from settling on too few directions, and the scales of the
/// later rounds are averaged. No promise rests on any of it.
/// </summary>
internal sealed class Balancing
{
    private const int Rounds = 300;
    private const int AveragedRounds = 120;

    // The noise falls geometrically between these shares of each channel's length.
    private const double FirstNoise = 0.3;
    private const double LastNoise = 0.01;

    // A channel that is nearly dead counts as having this share of the energy of its layer's liveliest.
    private const double LeastShareOfEnergy = 1e-12;

    // A layer behind zero weights, or before them, is scaled as if each channel carried this share of the gain.
    private const double ShareOfDeadLayer = 1e-8;

    private readonly StepGraph graph;
    private readonly Work work;

    // By step, probe and entry: the differences, and the derivatives of the output's length by them.
    private readonly double[][][] forward;
    private readonly double[][][] backward;

    // By step and channel: the logarithm of D²/r, which is the ratio of the derivative's length to the difference's.
    private readonly double[][] ratios;
    private readonly double[] noise;
    private Generator generator;
    private double gain = 1;

    public Balancing(StepGraph graph, int probes, Work work)
    {
        this.graph = graph;
        this.work = work;
        generator = work.NewGenerator();
        forward = LinearGraph.NewVectors(graph.Sizes, probes);
        backward = LinearGraph.NewVectors(graph.Sizes, probes);
        ratios = Array.ConvertAll(graph.Steps, step => new double[step.Activation?.Channels ?? 0]);
        noise = new double[graph.Sizes.Max()];
    }

    /// <summary>Null if the probes vanish or overflow. 1/t is the gain that they reach.</summary>
    public Scales? Run()
    {
        foreach (double[] probe in backward.SelectMany(probes => probes))
            generator.FillNormal(probe);

        double[][] means = Array.ConvertAll(ratios, ofStep => new double[ofStep.Length]);
        double meanOfGain = 0;
        for (int round = 0; round < Rounds; round++)
        {
            work.Report(LipschitzStage.Balancing, round, Rounds);
            double outward = Forward(FirstNoise * Math.Pow(LastNoise / FirstNoise, (double)round / Rounds));
            gain = Backward();
            if (!double.IsFinite(Math.Log(outward) + Math.Log(gain)))
                return null;
            if (round < Rounds - AveragedRounds)
                continue;

            meanOfGain += Math.Log(gain) / AveragedRounds;
            for (int k = 0; k < means.Length; k++)
                Vectors.AddScaled(1.0 / AveragedRounds, ratios[k], means[k]);
        }

        return new Scales([.. means.Select(ScalesOf)], Math.Exp(-meanOfGain));

        // The input's scale would be the root of the gain, and is made 1. An activation may be flat, with no radius.
        double[] ScalesOf(double[] ofStep, int k)
        {
            double radius = Math.Max(graph.Steps[k].Activation?.Radius ?? 0, LeastShareOfEnergy);
            return Array.ConvertAll(ofStep, ratio => Math.Sqrt(radius) * Math.Exp((ratio - meanOfGain) / 2));
        }
    }

    /// <summary>Copies the probes, scaled to a joint length of 1, and returns the length that they had.</summary>
    private static double CopyUnit(double[][] source, double[][] destination)
    {
        double length = Vectors.Norm(Array.ConvertAll(source, probe => Vectors.Norm(probe)));
        for (int p = 0; p < source.Length; p++)
            Vectors.Normalise(source[p], length, destination[p]);
        return length;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Energies(double[][] probes, int[] channels, int count)
    {
        double[] energies = new double[count];
        foreach (double[] probe in probes)
        {
            for (int i = 0; i < probe.Length; i++)
                energies[channels[i]] += probe[i] * probe[i];
        }

        double least = LeastShareOfEnergy * energies.Max();
        return Array.ConvertAll(energies, energy => energy + least);
    }

    /// <summary>Adds each source's entries, times the factors of their channels, to the sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddWeighted(double[] factors, int[] channels, double[] source, double[] sum)
    {
        for (int i = 0; i < sum.Length; i++)
            sum[i] += factors[channels[i]] * source[i];
    }

    private double Forward(double share)
    {
        LinearGraph.Clear(forward);
        int[] oneChannel = new int[graph.Steps[0].Size];
        AddNoise(backward[0], oneChannel, count: 1, share);
        CopyUnit(backward[0], forward[0]);
        foreach ((int k, Step step) in graph.Steps.Index())
        {
            foreach (Link link in graph.Links[k])
                link.Add(forward, forward, transposed: false);
            if (step.Activation is not Activation activation)
                continue;

            AddNoise(backward[k], activation.ChannelsOfResult, activation.Channels, share);
            Balance(k, activation);
            double[] factors = Array.ConvertAll(ratios[k], ratio => activation.Radius * Math.Exp(-ratio));
            for (int p = 0; p < forward[k].Length; p++)
            {
                AddWeighted(factors, activation.ChannelsOfResult, backward[k][p], forward[k][p]);
                if (activation.Centre != 0)
                    Vectors.AddScaled(activation.Centre, forward[step.Argument][p], forward[k][p]);
            }
        }

        LinearGraph.Clear(backward);
        return CopyUnit(forward[^1], backward[^1]);
    }

    private double Backward()
    {
        foreach ((int k, Step step) in graph.Steps.Index().Reverse())
        {
            foreach (Link link in graph.Links[k])
                link.Add(backward, backward, transposed: true);
            if (step.Activation is not Activation activation)
                continue;

            Balance(k, activation);
            double[] factors = Array.ConvertAll(ratios[k], ratio => activation.Radius * Math.Exp(ratio));
            double[][] sums = backward[step.Argument];
            for (int p = 0; p < sums.Length; p++)
            {
                AddWeighted(factors, activation.ChannelsOfArgument, forward[step.Argument][p], sums[p]);
                if (activation.Centre != 0)
                    Vectors.AddScaled(activation.Centre, backward[k][p], sums[p]);
            }
        }

        return Vectors.Norm(Array.ConvertAll(backward[0], probe => Vectors.Norm(probe)));
    }

    /// <summary>Sets each channel's ratio from its present energies.</summary>
    private void Balance(int k, Activation activation)
    {
        double[] ofDerivative = Energies(backward[k], activation.ChannelsOfResult, activation.Channels);
        double[] ofDifference =
            Energies(forward[graph.Steps[k].Argument], activation.ChannelsOfArgument, activation.Channels);
        double ofDeadLayer = Math.Log(ShareOfDeadLayer * gain);
        for (int channel = 0; channel < activation.Channels; channel++)
        {
            double derivative = Math.Log(ofDerivative[channel]);
            double difference = Math.Log(ofDifference[channel]);
            double wanted = (ofDerivative[channel], ofDifference[channel]) switch
            {
                (_, 0) => derivative - ofDeadLayer,
                (0, _) => ofDeadLayer - difference,
                _ => (derivative - difference) / 2,
            };
            if (double.IsFinite(wanted))
                ratios[k][channel] = wanted;
        }
    }

    /// <summary>Adds to each channel noise of this share of its own length.</summary>
    private void AddNoise(double[][] probes, int[] channels, int count, double share)
    {
        double entries = (double)probes.Length * channels.Length / count;
        double[] factors = Array.ConvertAll(Energies(probes, channels, count), e => share * Math.Sqrt(e / entries));
        foreach (double[] probe in probes)
        {
            generator.FillNormal(noise.AsSpan(0, probe.Length));
            AddWeighted(factors, channels, noise, probe);
        }
    }
}
