namespace NormBound.Methods;

/// <summary>
/// The random streams of a seed. Each use has its own, so nothing that plans a run can depend on that run's starts.
/// </summary>
internal static class Streams
{
    public const long Starts = 0;
    public const long Pilot = 1;
    public const long CheckAtWitness = 2;

    private const long PerIndex = 8;

    public static long SizeOfPart(int index) => 3 + (PerIndex * index);

    public static long PrecisionOfPart(int index) => 4 + (PerIndex * index);

    public static long ScalesOfChain(int index) => 5 + (PerIndex * index);

    public static long PilotOfChain(int index) => 6 + (PerIndex * index);

    public static long SizeOfChain(int index) => 7 + (PerIndex * index);
}
