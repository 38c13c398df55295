using System.Text.RegularExpressions;

namespace NormBound.Formats;

/// <summary>What an array's name, and the program that wrote its file, say of it as a convolution kernel.</summary>
internal sealed record KernelNames(string Name, string Framework)
{
    public bool IsOfKeras => Framework is "keras" or "tf" or "flax"
        || Says(@"keras|kernel:0$|\bvars/[0-9]+$|(conv[^./]*[./]|wise_)kernel$");

    public bool IsOfMlx => Framework == "mlx" || Says("(?<![a-z])mlx(?![a-z])");

    public bool IsTransposed =>
        Says("conv([1-3]d)?.?(transpose|(t|tr|trans)(?![a-z]))|(transposed?|trans|(?<![a-z])(t|de)).?conv");

    public bool IsDepthwise => Says("depthwise|separable_conv[^/]*/vars/0$");

    public bool IsOfLayer => IsOfKeras || Says("conv(?!er)|kernel|filter|weight$");

    private bool Says(string pattern) => Regex.IsMatch(Name.ToLowerInvariant(), pattern);
}
