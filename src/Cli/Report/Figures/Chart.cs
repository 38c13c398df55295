using System.Net;
using NormBound.Verification.Experiments;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace NormBound.Cli.Report;

/// <summary>One plot in the report's style, small enough to read on a phone.</summary>
internal sealed class Chart
{
    public const string EstimateTitle = "estimate / true norm";

    private const int Width = 440;
    private const int Height = 360;
    private const double CurveThickness = 2.2;
    private const double ReferenceThickness = 1.5;

    // Out of 255, so that what overlaps shows through.
    private const byte BandOpacity = 40;
    private const byte DotOpacity = 170;

    // A tick nearer to zero than this is labelled 0.
    private const double NegligibleTick = 1e-30;

    private static readonly OxyColor FrameColour = OxyColor.Parse("#BBBBBB");
    private static readonly OxyColor GridColour = OxyColor.Parse("#EEEEEE");

    private readonly PlotModel model = new()
    {
        DefaultFont = "Arial",
        DefaultFontSize = 14,
        Background = OxyColors.White,
        TextColor = Ink,
        PlotAreaBorderColor = FrameColour,
        Padding = new OxyThickness(left: 8, top: 4, right: 18, bottom: 8),
    };

    public Chart(Axis x, Axis y)
    {
        AddAxis(x, AxisPosition.Bottom);
        AddAxis(y, AxisPosition.Left);
        model.Legends.Add(new Legend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.TopLeft,
            LegendOrientation = LegendOrientation.Horizontal,
            LegendFontSize = 13,
            LegendItemSpacing = 14,
            LegendLineSpacing = 4,
            LegendPadding = 3,
            LegendSymbolLength = 22,
        });
    }

    public static OxyColor Ink => OxyColor.Parse("#222222");

    /// <summary>Okabe and Ito's colours, which colour-blind readers can tell apart.</summary>
    public static OxyColor ColourOf(Method method) => OxyColor.Parse(method switch
    {
        Method.Counterbalance => "#0072B2",
        Method.Deflated => "#56B4E9",
        Method.Vanilla => "#E69F00",
        Method.Dixon => "#009E73",
        _ => "#CC79A7",
    });

    /// <summary>Lanczos with several starts has a colour of its own.</summary>
    public static OxyColor ColourOf(Contender contender) =>
        contender.Rounds is null ? ColourOf(contender.Method) : OxyColor.Parse("#D55E00");

    /// <summary>With no step between the labels, OxyPlot chooses one.</summary>
    public static Axis Linear(string title, double low, double high, double step = double.NaN) => new LinearAxis
    {
        Title = title,
        Minimum = low,
        Maximum = high,
        MajorStep = step,
        IntervalLength = 55,
        MaximumPadding = 0.05,
    };

    public static Axis Logarithmic(string title, double low, double high) =>
        new RoundLogarithmicAxis { Title = title, Minimum = low, Maximum = high };

    /// <summary>A line with no title stays out of the legend.</summary>
    public void Line(
        string? title,
        IEnumerable<(double X, double Y)> points,
        OxyColor colour,
        LineStyle style = LineStyle.Solid,
        double thickness = CurveThickness,
        MarkerType marker = MarkerType.None)
    {
        var series = new LineSeries
        {
            Title = title,
            Color = colour,
            LineStyle = style,
            Dashes = DashesOf(style),
            StrokeThickness = thickness,
            MarkerType = marker,
            MarkerFill = colour,
            MarkerSize = 2.5,
        };
        series.Points.AddRange(points.Select(ToDataPoint));
        model.Series.Add(series);
    }

    /// <summary>A line with the contender's name and colour.</summary>
    public void Line(Contender contender, IEnumerable<(double X, double Y)> points)
    {
        OxyColor colour = ColourOf(contender);
        if (contender == Contender.Published)
            Line("Counterbalance, published (unsafe)", points, colour, LineStyle.Dash);
        else if (contender.Rounds == 1)
            Line("Lanczos, 1 round", points, colour);
        else if (contender.Rounds > 1)
            Line($"Lanczos, {contender.Rounds} rounds", points, colour, LineStyle.Dash);
        else
            Line(contender.Method.ToString(), points, colour);
    }

    /// <summary>A thin line that the curves are to be compared with.</summary>
    public void Reference(string title, (double X, double Y) from, (double X, double Y) to) =>
        Line(title, [from, to], Ink, LineStyle.Dot, ReferenceThickness);

    /// <summary>Shades the area between two curves.</summary>
    public void Band(IEnumerable<(double X, double Y)> lows, IEnumerable<(double X, double Y)> highs, OxyColor colour)
    {
        var series = new AreaSeries
        {
            Color = OxyColors.Transparent,
            Color2 = OxyColors.Transparent,
            Fill = OxyColor.FromAColor(BandOpacity, colour),
        };
        series.Points.AddRange(lows.Select(ToDataPoint));
        series.Points2.AddRange(highs.Select(ToDataPoint));
        model.Series.Add(series);
    }

    public void Dots(string title, IEnumerable<(double X, double Y)> points, OxyColor colour) =>
        Line(title, points, OxyColor.FromAColor(DotOpacity, colour), LineStyle.None, marker: MarkerType.Circle);

    public Figure Draw(string id, string title, string caption)
    {
        var exporter = new SvgExporter
        {
            Width = Width,
            Height = Height,
            IsDocument = false,
            TextMeasurer = new TextMeasurer(),
        };
        string exported = exporter.ExportToString(model);

        // Inline figures share one space of ids, so each clip path takes its figure's.
        string body = AfterOpeningTag(exported)
            .Replace("id=\"clipPath", $"id=\"{id}-clip")
            .Replace("#clipPath", $"#{id}-clip")
            .Replace("font-family=\"Arial\"", "font-family=\"Arial, Helvetica, sans-serif\"")
            .ReplaceLineEndings("\n");
        return new Figure(id, title, caption, OpeningTag(title) + body);
    }

    /// <summary>Its view box lets the figure scale with the page.</summary>
    private static string OpeningTag(string title) =>
        $"<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {Width} {Height}\" "
        + $"width=\"{Width}\" height=\"{Height}\" role=\"img\" aria-label=\"{WebUtility.HtmlEncode(title)}\">";

    private static string AfterOpeningTag(string svg)
    {
        int tagStart = svg.IndexOf("<svg", StringComparison.Ordinal);
        int tagEnd = svg.IndexOf('>', tagStart);
        return svg[(tagEnd + 1)..];
    }

    private void AddAxis(Axis axis, AxisPosition position)
    {
        axis.Position = position;
        axis.MajorGridlineStyle = LineStyle.Solid;
        axis.MajorGridlineColor = GridColour;
        axis.TicklineColor = FrameColour;
        axis.MinorTickSize = 0;
        axis.AxisTitleDistance = 8;
        axis.LabelFormatter = TickLabel;
        model.Axes.Add(axis);
    }

    private static string TickLabel(double value) => Math.Abs(value) < NegligibleTick ? "0" : Digits.Nearest(value, 6);

    /// <summary>The lengths of a stroke and of the gap after it.</summary>
    private static double[]? DashesOf(LineStyle style) => style switch
    {
        LineStyle.Dash => [8, 5],
        LineStyle.Dot => [2, 4],
        _ => null,
    };

    private static DataPoint ToDataPoint((double X, double Y) point) => new(point.X, point.Y);
}
