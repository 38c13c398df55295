using System.Diagnostics.CodeAnalysis;
using System.IO.Hashing;
using System.Text;
using NormBound.Distributed;

namespace NormBound.Cli;

/// <summary>
/// The tool as one rank of an MPI job. Any failure aborts the job, since a rank that merely ended would leave the
/// others waiting.
/// </summary>
internal sealed class MpiJob
{
    private readonly MpiWorld world = MpiWorld.Join();

    public bool IsLeader => world.Rank == 0;

    /// <summary>Does the work as a part of the job, and returns its exit status.</summary>
    public static int Run(Func<MpiJob, int> work, CancellationToken cancellationToken)
    {
        var job = new MpiJob();
        OtherRanks.AreQuiet = !job.IsLeader;
        try
        {
            int status;

            // A rank that waits in a collective cannot look at the token.
            using (cancellationToken.Register(() => job.Abort(new OperationCanceledException())))
                status = work(job);
            job.world.Dispose();
            return status;
        }
        catch (Exception failure)
        {
            OtherRanks.WaitForLeader();
            job.Abort(failure);
            throw;
        }
    }

    /// <summary>This rank's run of so many shards. The first ranks take one more, and the last may get none.</summary>
    public Range ShareOf(int count)
    {
        (int each, int left) = Math.DivRem(count, world.Size);
        int first = (world.Rank * each) + Math.Min(world.Rank, left);
        return first..(first + each + (world.Rank < left ? 1 : 0));
    }

    /// <summary>For a command without --mpi, which a launcher may have started many times by mistake.</summary>
    public static void NoteIfLaunchedAnyway()
    {
        if (Launcher.Size is not (> 1 and int processes) || Launcher.Rank != 0)
            return;
        Output.Note("note", $"each of the {processes} processes works alone. Add --mpi to divide the files.");
    }

    public void NoteIdleRanks(int files)
    {
        if (!IsLeader || files >= world.Size)
            return;
        Output.Note(
            "note",
            $"only {files} of the {world.Size} processes can work, because each takes whole files. "
            + "To use them all, split the matrix's rows into more files.");
    }

    /// <summary>
    /// Each rank takes its shards by their places in the list, so with different lists some would be lost.
    /// </summary>
    public void RequireSameOnAllRanks(string arguments)
    {
        byte[][] digests = Share(XxHash128.Hash(Encoding.UTF8.GetBytes(arguments)));
        int other = Array.FindIndex(digests, digest => !digest.SequenceEqual(digests[0]));
        if (other < 0)
            return;
        throw new UsageException(
            $"rank {other} was given other files, or other options for reading them, than rank 0. "
            + "Give every rank the whole list, with the files that lie on other machines.");
    }

    /// <summary>Every rank's bytes.</summary>
    public byte[][] Share(byte[] own) => world.Ranks.Share(Ranks.Purpose.Share, own);

    /// <param name="own">This rank's rows, if it has any.</param>
    /// <param name="worded">Words a failure of their products.</param>
    public LinearOperator Stack(LinearOperator? own, Func<Exception, Exception> worded)
    {
        // The others may be minutes from the end of their pass.
        world.Ranks.OnOwnFailure = failure => Abort(worded(failure));
        return world.StackRows(own);
    }

    [DoesNotReturn]
    public void Abort(Exception failure)
    {
        OtherRanks.AreQuiet = false;
        bool isInterruption = failure is OperationCanceledException;
        string cause = failure is MpiException or UsageException or IOException ? failure.Message : failure.ToString();
        if (isInterruption)
            Output.Note("interrupted", $"rank {world.Rank} was told to stop, which ends the job");
        else
            Output.Fail($"rank {world.Rank}: {cause}");

        OtherRanks.WaitForLauncher();
        world.Ranks.Collectives.Abort(isInterruption ? ExitCode.Interrupted : ExitCode.BadInput);
        throw failure;
    }
}
