// The condition number of a Laplacian that is never stored, from a solver that stops early.
using MathNet.Numerics.LinearAlgebra;
using NormBound;

const int Side = 40;
const int Order = Side * Side;
var laplacian = LinearOperator.FromFunctions(Order, Order, Laplacian, Laplacian);

// The eigenvalues of this matrix are known, so there is a true value to compare with.
double truth = Math.Pow(Math.Tan(Math.PI / (2 * (Side + 1))), -2);
Console.WriteLine($"{"the true condition number",-34} {truth:F2}");

ConditionEstimate sloppy = Show("conjugate gradients, to 1e-4", b => ConjugateGradients(b, tolerance: 1e-4));
ConditionEstimate wrong = Show("a solver that only divides by 4", b => [.. b.Select(entry => entry / 4)]);

bool sloppyIsTight = sloppy.Converged && sloppy.Lower <= truth && truth <= sloppy.Upper;
bool wrongIsHonest = wrong.Lower <= truth && double.IsPositiveInfinity(wrong.Upper);
return sloppyIsTight && wrongIsHonest ? 0 : 1;

ConditionEstimate Show(string solver, Func<double[], double[]> solve)
{
    // The matrix is symmetric, so one function solves with it and with its transpose.
    ConditionEstimate kappa = ConditionNumber.Bound(laplacian, solve, solve, new ConditionOptions { Delta = 1e-9 });
    Console.WriteLine($"{solver,-34} from {kappa.Lower:F2} to {kappa.Upper:F2}, in {kappa.Solves} solves");
    return kappa;
}

static double[] Laplacian(double[] x)
{
    double[] y = new double[Order];
    for (int k = 0; k < Order; k++)
    {
        (int row, int column) = Math.DivRem(k, Side);
        double vertical = (row > 0 ? x[k - Side] : 0) + (row < Side - 1 ? x[k + Side] : 0);
        double horizontal = (column > 0 ? x[k - 1] : 0) + (column < Side - 1 ? x[k + 1] : 0);
        y[k] = (4 * x[k]) - vertical - horizontal;
    }

    return y;
}

static double[] ConjugateGradients(double[] b, double tolerance)
{
    Vector<double> x = CreateVector.Dense<double>(Order);
    Vector<double> residual = CreateVector.DenseOfArray(b);
    Vector<double> direction = residual;
    double goal = tolerance * residual.L2Norm();
    while (residual.L2Norm() > goal)
    {
        Vector<double> image = CreateVector.Dense(Laplacian(direction.AsArray()));
        double squared = residual * residual;
        double step = squared / (direction * image);
        x += step * direction;
        residual -= step * image;
        direction = residual + (residual * residual / squared * direction);
    }

    return x.AsArray();
}
