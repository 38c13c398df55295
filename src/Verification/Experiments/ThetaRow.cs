namespace NormBound.Verification.Experiments;

/// <summary>One θ, with the bracket around its worst risk over all matrices.</summary>
/// <param name="Delta">The promised risk.</param>
/// <param name="Rule">Counterbalance's published, theorem, sharp or floor; or deflated, or deflated floor.</param>
/// <param name="Theta">The factor.</param>
/// <param name="WorstRisk">The greatest risk on one large value over very many equal small ones.</param>
/// <param name="ProvedRisk">The proved bound on the risk of every matrix.</param>
internal sealed record ThetaRow(double Delta, string Rule, double Theta, double WorstRisk, double ProvedRisk);
