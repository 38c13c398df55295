// Prints what .NET finds for the operators of test_same_as_dotnet.py, one line each. Its argument is the seed.
#r "../../src/Cli/bin/Debug/net10.0/MathNet.Numerics.dll"
#r "../../src/Cli/bin/Debug/net10.0/NormBound.Operators.dll"
#r "../../src/Cli/bin/Debug/net10.0/NormBound.Estimators.dll"

open System
open System.Numerics
open NormBound

let order = 500
let seed = Nullable(int64 fsi.CommandLineArgs[1])
let doubles = Func<float[], float[]>(Array.mapi (fun i x -> float (i + 1) * x))

let singles =
    Action<float32[], float32[]>(fun x y -> x |> Array.iteri (fun i entry -> y[i] <- float32 (i + 1) * entry))

let turned sign =
    Action<Complex[], Complex[]>(fun x y ->
        x |> Array.iteri (fun i z -> y[i] <- Complex(0.0, sign * float (i + 1)) * z))

for matrix in
    [ LinearOperator.FromFunctions(order, order, doubles, doubles)
      LinearOperator.FromSingleFunctions(order, order, singles, singles)
      LinearOperator.FromComplexFunctions(order, order, turned 1.0, turned -1.0) ] do
    let norm = SpectralNorm.Bound(matrix, seed = seed)
    printfn $"{norm.Lower:R} {norm.Upper:R} {norm.Products}"
