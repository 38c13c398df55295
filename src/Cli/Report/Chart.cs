using System.Net;
using NormBound.Verification.Experiments;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace NormBound.Cli.Report;

/// <summary>A drawn figure with what to see in it.</summary>
internal sealed record Figure(string Id, string Title, string Caption, string Svg);

/// <summary>One plot in the report's style, small enough to read on a phone.</summary>
internal sealed class Chart
{
    private const int Width = 440;
    private const int Height = 360;

    private readonly PlotModel model = new()
    {
        DefaultFont = "Arial",
        DefaultFontSize = 14,
        Background = OxyColors.White,
        TextColor = Ink,
        PlotAreaBorderColor = OxyColor.Parse("#BBBBBB"),
        Padding = new OxyThickness(8, 4, 18, 8),
    };

    public Chart(Axis x, Axis y)
    {
        (x.Position, y.Position) = (AxisPosition.Bottom, AxisPosition.Left);
        foreach (Axis axis in (Axis[])[x, y])
        {
            (axis.MajorGridlineStyle, axis.MajorGridlineColor, axis.TicklineColor) = (LineStyle.Solid, OxyColor.Parse("#EEEEEE"), model.PlotAreaBorderColor);
            (axis.MinorTickSize, axis.AxisTitleDistance) = (0, 8);
            axis.LabelFormatter = value => Digits.Nearest(Math.Abs(value) < 1e-30 ? 0 : value, 6);
            model.Axes.Add(axis);
        }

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
        Method.Vanilla => "#E69F00",
        Method.Dixon => "#009E73",
        _ => "#CC79A7",
    });

    public static Axis Linear(string title, double low = double.NaN, double high = double.NaN, double step = double.NaN) =>
        new LinearAxis { Title = title, Minimum = low, Maximum = high, MajorStep = step, IntervalLength = 55, MaximumPadding = 0.05 };

    public static Axis Logarithmic(string title, double low, double high) => new RoundLogarithmicAxis { Title = title, Minimum = low, Maximum = high };

    public void Line(string? title, IEnumerable<(double X, double Y)> points, OxyColor colour, LineStyle style = LineStyle.Solid, double thickness = 2.2, MarkerType marker = MarkerType.None)
    {
        var series = new LineSeries { Title = title, Color = colour, LineStyle = style, StrokeThickness = thickness, MarkerType = marker, MarkerFill = colour, MarkerSize = 2.5 };
        series.Dashes = style switch { LineStyle.Dash => [8, 5], LineStyle.Dot => [2, 4], _ => null };
        series.Points.AddRange(points.Select(point => new DataPoint(point.X, point.Y)));
        model.Series.Add(series);
    }

    public void Line(Contender contender, IEnumerable<(double X, double Y)> points) => Line(
        contender == Contender.Published ? "Counterbalance, published (unsafe)" : contender.Method.ToString(), points, ColourOf(contender.Method),
        contender == Contender.Published ? LineStyle.Dash : LineStyle.Solid);

    /// <summary>A thin line that the curves are to be compared with.</summary>
    public void Reference(string title, (double X, double Y) from, (double X, double Y) to) => Line(title, [from, to], Ink, LineStyle.Dot, 1.5);

    public void Band(IEnumerable<(double X, double Low, double High)> points, OxyColor colour)
    {
        var series = new AreaSeries { Color = OxyColors.Transparent, Color2 = OxyColors.Transparent, Fill = OxyColor.FromAColor(40, colour) };
        foreach ((double x, double low, double high) in points)
        {
            series.Points.Add(new DataPoint(x, low));
            series.Points2.Add(new DataPoint(x, high));
        }

        model.Series.Add(series);
    }

    public void Dots(string title, IEnumerable<(double X, double Y)> points, OxyColor colour) =>
        Line(title, points, OxyColor.FromAColor(170, colour), LineStyle.None, marker: MarkerType.Circle);

    public Figure Draw(string id, string title, string caption)
    {
        string svg = new SvgExporter { Width = Width, Height = Height, IsDocument = false, TextMeasurer = new TextMeasurer() }.ExportToString(model);

        // Inline figures share one space of ids, and must scale with the page.
        string body = svg[(svg.IndexOf('>', svg.IndexOf("<svg", StringComparison.Ordinal)) + 1)..]
            .Replace("id=\"clipPath", $"id=\"{id}-clip").Replace("#clipPath", $"#{id}-clip").Replace("font-family=\"Arial\"", "font-family=\"Arial, Helvetica, sans-serif\"")
            .ReplaceLineEndings("\n");
        return new Figure(id, title, caption,
            $"<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {Width} {Height}\" width=\"{Width}\" height=\"{Height}\" role=\"img\" aria-label=\"{WebUtility.HtmlEncode(title)}\">{body}");
    }

    /// <summary>Labels a short range at round values such as 1, 2 and 5, and a long one at some powers of ten.</summary>
    private sealed class RoundLogarithmicAxis : LogarithmicAxis
    {
        public override void GetTickValues(out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues)
        {
            double decades = Math.Log10(Maximum / Minimum);
            double[] leading = decades < 1.2 ? [1, 1.5, 2, 3, 5, 7] : decades < 2.5 ? [1, 2, 5] : [1];
            int skip = (int)Math.Ceiling(decades / 6);
            majorLabelValues = majorTickValues =
            [
                .. Enumerable.Range(-30, 60).Where(power => power % skip == 0).SelectMany(power => leading.Select(digit => digit * Math.Pow(10, power)))
                    .Where(value => value >= Minimum * (1 - 1e-9) && value <= Maximum * (1 + 1e-9)),
            ];
            minorTickValues = [];
        }
    }
}
