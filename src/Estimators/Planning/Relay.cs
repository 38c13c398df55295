namespace NormBound;

/// <summary>Passes on progress at once, so that an exception reaches the work that reported it.</summary>
internal sealed class Relay<T>(Action<T> report) : IProgress<T>
{
    public void Report(T value) => report(value);
}
