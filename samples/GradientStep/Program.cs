// Gradient descent on ½‖Ax − b‖² converges for a step below 2/‖A‖², and diverges above it.
using MathNet.Numerics.LinearAlgebra;
using NormBound;

// One feature is scaled 10% above 20,000 others, so a random vector has little of it.
const int Size = 20_001;
Matrix<double> a = CreateMatrix.Diagonal(Size, Size, i => i == 0 ? 1.1 : 1);
Vector<double> b = CreateVector.Dense(Size, 1.0);

Vector<double> power = CreateVector.Dense(Size, 1.0);
for (int i = 0; i < 10; i++)
    power = a.TransposeThisAndMultiply(a * power).Normalize(2);

double guessed = Descend("10 steps of power iteration", (a * power).L2Norm());
double bounded = Descend("Lanczos upper bound", SpectralNorm.Lanczos(a, delta: 1e-9).Upper);
return bounded < 1e-6 && guessed > b.L2Norm() ? 0 : 1;

double Descend(string source, double norm)
{
    double step = 1.9 / (norm * norm);
    Vector<double> x = CreateVector.Dense<double>(Size);
    for (int i = 0; i < 200; i++)
        x -= step * a.TransposeThisAndMultiply((a * x) - b);

    double residual = ((a * x) - b).L2Norm();
    Console.WriteLine($"{source,-28} norm {norm:F4}, step {step:F3}, residual {residual:E1}");
    return residual;
}
