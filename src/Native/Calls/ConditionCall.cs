namespace NormBound.Native;

/// <summary><c>nb_condition</c>.</summary>
internal readonly unsafe struct ConditionCall(NbMatrix* matrix, NbMatrix* inverse, NbOptions* options) : ICall
{
    public NbResult Run()
    {
        using var settings = new Settings(options);
        NbOptions given = settings.Given;
        if (given.Method != default || given.Products != 0 || given.Rounds != 0 || given.Vector is not null)
            throw new ArgumentException("A condition number takes no method, products, rounds or vector.");

        var chosen = new ConditionOptions
        {
            Delta = given.Delta,
            Tolerance = settings.Tolerance,
            Seed = settings.Seed,
            Poll = settings.Poll,
        };
        LinearOperator forward = WithAdjoint(matrix, nameof(matrix));
        if (inverse is null)
            return NbResult.Of(ConditionNumber.Bound(forward, chosen, progress: null, settings.Cancellation));
        LinearOperator solver = WithAdjoint(inverse, nameof(inverse));
        return NbResult.Of(ConditionNumber.FromInverse(forward, solver, chosen, progress: null, settings.Cancellation));
    }

    private static LinearOperator WithAdjoint(NbMatrix* caller, string name)
    {
        LinearOperator given = CallerMatrix.Of(SizedStructs.Read(caller, name));
        if (!given.HasTranspose)
            throw new MissingAdjointException($"A condition number needs the adjoint of the {name}. Supply it.");
        return given;
    }
}
