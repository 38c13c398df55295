using NormBound.Networks;

namespace NormBound.Tests.Regression;

/// <summary>The ranges of the activations' slopes, against their difference quotients on a fine grid.</summary>
public class CurveTests
{
    private static readonly Dictionary<string, Curve> All = new()
    {
        ["relu"] = Curves.Relu,
        ["abs"] = Curves.Abs,
        ["sigmoid"] = Curves.Sigmoid,
        ["tanh"] = Curves.Tanh,
        ["erf"] = Curves.Erf,
        ["softplus"] = Curves.Softplus,
        ["softsign"] = Curves.Softsign,
        ["mish"] = Curves.Mish,
        ["gelu"] = Curves.Gelu,
        ["approximate gelu"] = Curves.ApproximateGelu,
        ["gelu with the largest cubic"] = Curves.Tanh.Gating(new Polynomial(0, 1, 0, 0.07094), 0.5, 0.5)!,
        ["gelu with the least cubic"] = Curves.Tanh.Gating(new Polynomial(0, -1, 0, -0.06954), 0.5, -0.5)!,
        ["x tanh x"] = Curves.Tanh.Gating(Polynomial.X, 0, 1)!,
        ["hard swish"] = Curves.HardSwish,
        ["shifted gate"] = Curves.Clip(-1, 2).Gating(new Polynomial(3, -2), 1, -2)!,
        ["swish"] = Curves.Swish(-1.7)!,
        ["clip"] = Curves.Clip(-1, 6),
        ["falling hard sigmoid"] = Curves.HardSigmoid(-0.3, 0.1),
        ["leaky"] = Curves.LeakyRelu(0.1),
        ["steep leaky"] = Curves.LeakyRelu(-3),
        ["elu"] = Curves.Elu(0.5),
        ["selu"] = Curves.Elu(1.67, gain: 1.05),
        ["negative elu"] = Curves.Elu(-2),
        ["celu"] = Curves.Elu(2, width: 2),
    };

    public static TheoryData<string> Names => [.. All.Keys];

    [Theory, MemberData(nameof(Names))]
    public void The_range_holds_every_slope_and_little_more(string name)
    {
        const double Step = 1.0 / 4096;
        Curve curve = All[name];
        double[] grid = [.. Enumerable.Range(-80_000, 160_000).Select(k => k * Step)];
        double[] quotients = Array.ConvertAll(grid, x => (curve.Value(x + Step) - curve.Value(x)) / Step);
        Slopes slopes = curve.Slopes;
        Assert.InRange(quotients.Min() - (slopes.Centre - slopes.Radius), -1e-9, 0.005);
        Assert.InRange(slopes.Centre + slopes.Radius - quotients.Max(), -1e-9, 0.005);

        // Only the steps that hold a kink may differ.
        int misses = grid.Index().Count(x => Math.Abs(curve.Slope(x.Item + (Step / 2)) - quotients[x.Index]) > 1e-6);
        Assert.InRange(misses, 0, 2);
    }
}
