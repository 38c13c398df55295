using System.CommandLine;
using System.CommandLine.Help;

namespace NormBound.Cli;

/// <summary><c>normbound</c> itself, which has the commands.</summary>
internal sealed class ToolRoot : RootCommand
{
    private const string Purpose =
        "Bounds a matrix's spectral norm, its largest singular value, from above. The bound is too low with "
        + "probability at most delta, which you choose. \"The paper\" is On the upper bounds for the matrix spectral "
        + "norm, by Naumov et al. (arXiv 2506.15660).";

    public ToolRoot(CancellationToken cancellationToken)
        : base(Purpose)
    {
        ToolCommand[] bounding =
        [
            new EstimateCommand(cancellationToken),
            new ConditionCommand(cancellationToken),
            new LipschitzCommand(cancellationToken),
        ];
        ToolCommand[] checking =
        [
            new AuditCommand(cancellationToken),
            new VerifyCommand(cancellationToken),
            new RiskCommand(cancellationToken),
            new ThetaCommand(),
            new ReproduceCommand(cancellationToken),
        ];
        Groups = [("Commands that compute a bound", bounding), ("Commands that check an estimator", checking)];
        foreach (ToolCommand command in bounding.Concat(checking))
            Add(command);
        Options.OfType<HelpOption>().Single().Action = new HelpPage();
    }

    public static Example[] Examples =>
    [
        new("Bound the norm of a matrix, to 1%.", "estimate matrix.npy"),
        new("Find matrices on which the paper's table of factors fails.", "verify --calibration published"),
    ];

    public (string Title, ToolCommand[] Commands)[] Groups { get; }
}
