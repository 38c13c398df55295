// Certifies ‖A − UVᵀ‖ for a randomized low-rank approximation, without forming the difference.
using MathNet.Numerics.LinearAlgebra;
using NormBound;

const int Size = 300, Rank = 12;
Matrix<double> a = CreateMatrix.Dense(Size, Size, (i, j) => 1 / (1 + Math.Pow((i - j) / 60.0, 2)));
Matrix<double> u = (a * CreateMatrix.Random<double>(Size, Rank)).QR().Q, vt = u.TransposeThisAndMultiply(a);

LinearOperator error = LinearOperator.From(a) - (LinearOperator.From(u) * LinearOperator.From(vt));
NormEstimate certified = SpectralNorm.Lanczos(error, delta: 1e-6);
Console.WriteLine($"Rank {Rank}: the error is in [{certified.Lower:G4}, {certified.Upper:G4}], from {certified.Products} products.");

// Only a matrix this small can afford the check.
double exact = (a - (u * vt)).L2Norm();
Console.WriteLine($"A dense SVD gives {exact:G4}.");
return certified.Lower <= exact && exact <= certified.Upper ? 0 : 1;
