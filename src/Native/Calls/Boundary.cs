using System.Runtime.CompilerServices;

namespace NormBound.Native;

/// <summary>Turns every failure of a call into a status. An exception that reached C would end the process.</summary>
internal static unsafe class Boundary
{
    private const string Forked =
        "This process was forked from one that had used NormBound, and lacks the library's threads. "
        + "Fork before the first call, or start a new program.";

    private const string NoMemory = "There is not enough memory for this matrix and its work vectors.";

    public static Status Run<TCall>(TCall call, NbResult* result)
        where TCall : struct, ICall
    {
        if (result is null || !SizedStructs.HasValidSize(result))
            return Status.Invalid;
        if (!HostProcess.Claim())
            return Fail(Status.Unsupported, Forked, result);

        using var arithmetic = StandardArithmetic.Enter();
        HostProcess.BeginCall();
        Status status = TryRun(call, result);
        HostProcess.EndCall();
        return status;
    }

    /// <summary>In a frame of its own, so that the call's vectors are garbage when it returns.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Status TryRun<TCall>(TCall call, NbResult* result)
        where TCall : struct, ICall
    {
        try
        {
            SizedStructs.Write(result, call.Run());
            return Status.Ok;
        }
        catch (Exception exception)
        {
            // The parallel loops of a factorisation wrap what they throw.
            Exception cause = exception is AggregateException ? exception.GetBaseException() : exception;
            return Fail(StatusOf(cause), Describe(cause), result);
        }
    }

    private static Status StatusOf(Exception exception) => exception switch
    {
        OperationCanceledException => Status.Stopped,
        MissingAdjointException => Status.NoAdjoint,
        TransposeMismatchException => Status.WrongAdjoint,
        ArgumentException => Status.Invalid,
        NotFiniteNumberException => Status.NotFinite,
        ArithmeticException => Status.Arithmetic,
        NotSupportedException => Status.Unsupported,
        OutOfMemoryException => Status.NoMemory,
        _ => Status.Internal,
    };

    private static string Describe(Exception exception) => exception switch
    {
        OperationCanceledException => "A callback stopped the call: it did not set its status to 0.",
        OutOfMemoryException and not InsufficientMemoryException => NoMemory,
        _ when StatusOf(exception) == Status.Internal => $"This is a fault in NormBound: {exception}",
        _ => UserText.Reason(exception),
    };

    private static Status Fail(Status status, string message, NbResult* result)
    {
        SizedStructs.Write(result, NbResult.OfFailure(message));
        return status;
    }
}
