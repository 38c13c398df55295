using System.Runtime.CompilerServices;

namespace NormBound;

/// <summary>The moduli of a dense complex matrix, computed a row at a time from its pairs of numbers.</summary>
internal sealed unsafe class DenseModuli<T> : RowOperator
    where T : unmanaged
{
    private readonly Storage<T> pairs;
    private readonly Scratch[] rowModuli;

    public DenseModuli(int rows, int columns, Storage<T> pairs)
        : base(rows, columns)
    {
        this.pairs = pairs;
        Parts = SplitEvenly((long)rows * columns);
        rowModuli = Array.ConvertAll(Parts, _ => new Scratch(columns));
    }

    public override void PassOver(int part, in RowPass pass)
    {
        using Scratch.Lease lease = rowModuli[part].Rent();
        double[] moduli = lease[0];
        for (int row = Parts[part].FirstRow; row < Parts[part].EndRow; row++)
        {
            ReadRow(row, moduli);
            for (int i = 0; i < pass.Inputs.Length; i++)
                pass.SetImage(i, row, Vectors.Dot(moduli, pass.Inputs[i]));
            for (int j = 0; j < pass.Sums.Length; j++)
                Vectors.AddScaled(pass.Images[j][row], moduli, pass.Sums[j]);
        }
    }

    internal override ErrorBound Error(ErrorUse use)
    {
        double depth = Math.Max(Rows, Columns) + ComplexOperator.ModulusRoundings;
        return ErrorBound.OfSums(Rows, Columns, perRow: 2.0 * Columns, perColumn: 2.0 * Rows, depth);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadRow(int row, double[] moduli)
    {
        fixed (T* origin = pairs)
        {
            T* pair = origin + (2L * row * Columns);
            foreach (ref double modulus in moduli.AsSpan())
            {
                modulus = ComplexOperator.Modulus(Widening.Value(pair[0]), Widening.Value(pair[1]));
                pair += 2;
            }
        }
    }
}
