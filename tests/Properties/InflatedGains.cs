namespace NormBound.Tests.Properties;

/// <summary>
/// A diagonal matrix, each of whose products errs so as to make the norm look larger. Its stated error counts as
/// proved, so no check corrects it.
/// </summary>
internal sealed class InflatedGains(double[] values, double error, InflatedGains.Aim aim, ErrorBound stated)
    : BlockOperator(values.Length, values.Length)
{
    private double[] lastInput = new double[values.Length];

    /// <summary>The direction of the errors.</summary>
    public enum Aim
    {
        AlongTheImage,

        /// <summary>That of a single run's next vector, which raises every γ by the whole error.</summary>
        AlongTheNextVector,

        /// <summary>Along the first axis, on the side where the input is.</summary>
        AlongTheTopVector,
    }

    /// <summary>An error of this size for a matrix of norm 1, in any of the forms that an operator can state.</summary>
    public static ErrorBound Stating(double error, RandomSource random)
    {
        ErrorBound none = ErrorBound.Declared(precision: 2 * Vectors.Epsilon, rows: 1, columns: 1);
        return random.Pick(
            none with { Relative = none.Relative + error },
            none with { Absolute = error },
            none with { Underflow = error });
    }

    internal override ErrorBound Error(ErrorUse use) => stated;

    internal override void Product(ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> outputs, bool transposed)
    {
        for (int i = 0; i < inputs.Length; i++)
        {
            Vectors.Multiply(values, inputs[i], outputs[i]);
            double[] direction = Direction(inputs[i], outputs[i]);
            Vectors.MakeUnit(direction);
            Vectors.AddScaled(error * Vectors.Norm(inputs[i]), direction, outputs[i]);
            lastInput = [.. inputs[i]];
        }
    }

    private double[] Direction(double[] input, double[] image)
    {
        if (aim == Aim.AlongTheTopVector)
            return [Math.CopySign(1, input[0]), .. new double[input.Length - 1]];
        double[] direction = [.. image];
        if (aim == Aim.AlongTheNextVector)
            Vectors.AddScaled(-Vectors.Dot(image, lastInput), lastInput, direction);
        return direction;
    }
}
