using System.CommandLine;
using System.Globalization;

namespace NormBound.Cli;

/// <summary>The options of <c>estimate</c> that say how a convolution kernel is applied.</summary>
internal sealed class LayerOptions
{
    private const string Same = "same";

    private readonly Option<Sides?> size = Pair(
        "--conv", "FILE is a convolution kernel, applied to images of this size or signals of this length.", least: 1);

    private readonly Option<Sides?> stride = Pair("--stride", "The convolution's stride. [default: 1]", least: 1);

    private readonly Option<Sides?> padding = OptionKinds.Checked(
        "--padding",
        "The convolution's padding on each side; same keeps the size, apart from the stride. [default: 0]",
        helpName: $"HxW|{Same}",
        $"{RangeOfPair(least: 0)}, or {Same}",
        text => text.Equals(Same, StringComparison.OrdinalIgnoreCase) ? Sides.Same : ParsePair(text, least: 0));

    private readonly Option<PaddingMode?> paddingMode = OptionKinds.Choice(
        "--padding-mode",
        "What the padding holds. [default: zeros]",
        [("zeros", PaddingMode.Zeros), ("circular", PaddingMode.Circular)]);

    private readonly Option<Sides?> dilation = Pair(
        "--dilation", "The distance between the kernel's weights. [default: 1]", least: 1);

    private readonly Option<long?> groups = OptionKinds.Whole(
        "--groups",
        "The groups of channels; a depthwise layer has one for each input channel. [default: 1]",
        least: 1,
        most: int.MaxValue);

    private readonly Option<KernelOrder?> order = OptionKinds.Choice(
        "--kernel-order",
        "The order of the kernel's axes: oihw is PyTorch's (out, in, height, width), and hwio is that of Keras and "
        + "Flax. [default: oihw]",
        [("oihw", KernelOrder.Oihw), ("hwio", KernelOrder.Hwio)]);

    public Option[] All => [size, stride, padding, paddingMode, dilation, groups, order];

    public ConvolutionLayer? From(ParseResult parsed)
    {
        if (parsed.GetValue(size) is not Sides input)
        {
            Option? stray = Array.Find(All, option => parsed.GetResult(option) is not null);
            return stray is null ? null : throw SizeIsMissing(stray);
        }

        Sides? border = parsed.GetValue(padding);
        return new ConvolutionLayer(input.First, input.Width)
        {
            Stride = parsed.GetValue(stride)?.First ?? 1,
            WidthStride = parsed.GetValue(stride)?.Width,
            Padding = border?.First ?? 0,
            WidthPadding = border?.Width,
            SamePadding = border == Sides.Same,
            PaddingMode = parsed.GetValue(paddingMode) ?? PaddingMode.Zeros,
            Dilation = parsed.GetValue(dilation)?.First ?? 1,
            WidthDilation = parsed.GetValue(dilation)?.Width,
            Groups = (int?)parsed.GetValue(groups),
            KernelOrder = parsed.GetValue(order),
        };
    }

    private static Option<Sides?> Pair(string name, string description, int least) =>
        OptionKinds.Checked(name, description, helpName: "HxW", RangeOfPair(least), text => ParsePair(text, least));

    private static string RangeOfPair(int least) => $"a whole number from {least} up, or two as in 3x2";

    private static Sides? ParsePair(string text, int least)
    {
        int?[] sides = Array.ConvertAll(text.Split('x', 'X'), side => ParseSide(side, least));
        return sides switch
        {
            [int both] => new Sides(both, Width: null),
            [int height, int width] => new Sides(height, width),
            _ => null,
        };
    }

    private static int? ParseSide(string text, int least)
    {
        if (!int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int side))
            return null;
        return side >= least ? side : null;
    }

    private static UsageException SizeIsMissing(Option stray) =>
        new($"{stray.Name} describes a convolution. Give the image size too, with --conv HxW.");

    /// <summary>One number for every axis, or the height and the width.</summary>
    private readonly record struct Sides(int First, int? Width, bool IsSame = false)
    {
        public static Sides Same => new(0, Width: null, IsSame: true);
    }
}
