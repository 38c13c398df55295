using System.CommandLine;
using NormBound.Formats;

namespace NormBound.Cli;

/// <summary>The options of <c>estimate</c> that say how to read its file.</summary>
internal sealed class ReadingOptions
{
    private readonly Option<string> name = new("--name") { Description = "Which array of an archive. [default: the only one]" };
    private readonly Option<(int Height, int Width)?> image = OptionKinds.Pair("--conv", "FILE is a convolution kernel (out, in, height, width), applied to images of this size.", 1);
    private readonly Option<(int Height, int Width)?> stride = OptionKinds.Pair("--stride", "The convolution's stride. [default: 1]", 1);
    private readonly Option<(int Height, int Width)?> padding = OptionKinds.Pair("--padding", "The convolution's zero padding. [default: 0]", 0);
    private readonly Option<bool> stream = new("--stream") { Description = "Read the file in passes and never hold it." };
    private readonly Option<Answer?> header = OptionKinds.Choice("--header", "Whether a text table starts with column names.", ("yes", Answer.Yes), ("no", Answer.No));
    private readonly Option<Answer?> labels = OptionKinds.Choice("--row-labels", "Whether a text table's first column is labels.", ("yes", Answer.Yes), ("no", Answer.No));
    private readonly Option<char?> decimalMark = OptionKinds.Choice("--decimal", "A text table's decimal mark.", ("point", '.'), ("comma", ','));
    private readonly Option<char?> delimiter = OptionKinds.Choice(
        "--delimiter", "What separates a text table's cells.", ("comma", ','), ("semicolon", ';'), ("tab", '\t'), ("space", ' '), ("bar", '|'));

    // System.CommandLine takes a Boolean option for a flag, and would leave its word over.
    private enum Answer
    {
        No,
        Yes,
    }

    public Option[] All => [name, image, stride, padding, stream, header, labels, delimiter, decimalMark];

    public ReadOptions From(ParseResult parsed)
    {
        (int Height, int Width)? size = parsed.GetValue(image), step = parsed.GetValue(stride), border = parsed.GetValue(padding);
        if (size is null && (step ?? border) is not null)
            throw new UsageException("--stride and --padding describe a convolution. Give the image size too, with --conv HxW.");
        return new ReadOptions
        {
            Name = parsed.GetValue(name),
            Convolution = size is (int height, int width) ? new(height, width, step?.Height ?? 1, border?.Height ?? 0, step?.Width, border?.Width) : null,
            Streaming = parsed.GetValue(stream),
            Header = parsed.GetValue(header) is Answer hasHeader ? hasHeader == Answer.Yes : null,
            RowLabels = parsed.GetValue(labels) is Answer hasLabels ? hasLabels == Answer.Yes : null,
            Delimiter = parsed.GetValue(delimiter),
            DecimalComma = parsed.GetValue(decimalMark) is char mark ? mark == ',' : null,
        };
    }
}
