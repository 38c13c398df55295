/// The public API as an F# programmer writes it: no casts and no adapters.
module NormBound.Tests.Interop.FromFSharp

open System
open FsCheck
open FsCheck.Xunit
open MathNet.Numerics.LinearAlgebra
open NormBound
open NormBound.Formats
open NormBound.Quadrature
open NormBound.Verification
open global.Xunit

let private gateSeed =
    Environment.GetEnvironmentVariable "NORMBOUND_SEED"
    |> Option.ofObj
    |> Option.defaultValue "1"

/// The second half of FsCheck's seed, the same as in the C# tests.
let private gamma = 0x9E3779B97F4A7C15UL

type GatePropertyAttribute() as this =
    inherit PropertyAttribute()

    do
        this.Replay <- $"{gateSeed},{gamma}"
        this.QuietOnSuccess <- true

/// A matrix of norm 5.
let private entries = array2D [ [ 3.0; 0.0 ]; [ 4.0; 0.0 ]; [ 0.0; 1.0 ] ]

let private holds (norm: float) (estimate: NormEstimate) =
    Assert.InRange(norm, estimate.Lower, estimate.Upper)
    Assert.True estimate.Converged

[<Fact>]
let ``bounds and decisions take optional counts`` () =
    SpectralNorm.Bound(entries, starts = 3, rounds = 20, seed = 1) |> holds 5.0
    Assert.True(SpectralNorm.Bound(entries, delta = 0.0).IsCertain)
    Assert.Equal(Verdict.AtMost, SpectralNorm.Decide(entries, 6.0).Verdict)

[<Fact>]
let ``the deflated estimator takes an array in place, and optional arguments`` () =
    let estimate = SpectralNorm.Deflated(array2D [ [ 3.0; 4.0 ] ], delta = 0.01, seed = 1)
    Assert.Equal(5.0 * Theta.For(Method.Deflated, 0.01), estimate.Upper, 6)

[<Fact>]
let ``the top pair takes options, and its vectors are sequences`` () =
    let top = SpectralNorm.TopPair(entries, BoundOptions(Delta = 0.0, Tolerance = 1e-6, Seed = 1L))
    holds 5.0 top.Estimate
    Assert.Equal(Guarantee.Certain, top.Estimate.Guarantee)
    Assert.Equal(1.0, abs (Seq.head top.Right), 3)
    Assert.Equal(3, SpectralNorm.TopPair(entries).Left.Length)

[<Fact>]
let ``estimators take matrices, arrays and optional arguments`` () =
    let matrix = CreateMatrix.DenseOfArray entries
    SpectralNorm.Lanczos(matrix, tolerance = 1e-3, seed = 1) |> holds 5.0
    SpectralNorm.Lanczos(entries, seed = 1L) |> holds 5.0
    SpectralNorm.Lanczos(Double.SparseMatrix.OfArray entries, seed = 1) |> holds 5.0
    SpectralNorm.Lanczos(matrix.ToSingle(), seed = 1) |> holds 5.0

    let quick = SpectralNorm.Counterbalance(matrix, delta = 0.01, calibration = Calibration.Theorem)
    let theta = Theta.For(Method.Counterbalance, 0.01, Calibration.Theorem)
    Assert.Equal(Some theta, Option.ofNullable quick.Theta)

    let repeated = SpectralNorm.Counterbalance(matrix, 0.01, calibration = Calibration.Theorem, seed = quick.Seed)
    Assert.Equal(quick, repeated)

    Assert.Equal(6, SpectralNorm.Dixon(matrix, products = 6).Products)
    Assert.Equal(3, (SpectralNorm.Vanilla matrix).Products)

[<Fact>]
let ``plain functions over arrays make an operator`` () =
    let differences (x: float[]) = x |> Array.pairwise |> Array.map (fun (a, b) -> b - a)

    let transposed (y: float[]) =
        let padded = Array.concat [ [| 0.0 |]; y; [| 0.0 |] ]
        differences padded |> Array.map (~-)

    let gradient = LinearOperator.FromFunctions(49, 50, differences, transposed)
    gradient.CheckTranspose()
    SpectralNorm.Lanczos(gradient, seed = 1) |> holds (2.0 * cos (Math.PI / 100.0))

    let reverse = LinearOperator.FromFunctions(4, 4, Array.rev, Array.rev)
    let doubleInto (x: float[]) (y: float[]) = x |> Array.iteri (fun i value -> y[i] <- 2.0 * value)
    let twice = LinearOperator.FromFunctions(4, 4, doubleInto, doubleInto)
    SpectralNorm.Lanczos(twice * reverse, seed = 1) |> holds 2.0

    let forwardOnly = LinearOperator.FromFunctions(2, 2, fun x -> [| x[1]; 0.0 |])
    Assert.False forwardOnly.HasTranspose

[<Fact>]
let ``operators add, subtract and multiply`` () =
    let a = LinearOperator.From entries
    let matrix = CreateMatrix.DenseOfArray entries
    let hasNorm norm (operator: LinearOperator) = SpectralNorm.Lanczos(operator, seed = 1) |> holds norm

    let gram = a.Transpose() * a
    gram + 2.0 * LinearOperator.Identity 2 - LinearOperator.Diagonal [| 7.0; 0.0 |] |> hasNorm 20.0
    LinearOperator.StackVertically(a * 3.0, -a * 4.0) |> hasNorm 25.0
    (a - 0.5 * matrix) / 2.0 |> hasNorm 1.25
    matrix * LinearOperator.Diagonal [ 2.0; 1.0 ] |> hasNorm 10.0
    LinearOperator.StackHorizontally [ for c in [ 3.0; 4.0 ] -> c * a ] |> hasNorm 25.0
    Assert.Equal<float[]>([| 3.0; 4.0; 2.0 |], a.Apply [| 1.0; 2.0 |])

[<Fact>]
let ``exact risk, distributions and integrals`` () =
    Assert.Equal(0.012883542, Risk.Exact(Method.Counterbalance, 2.46, Spectrum.Parse "1,0.02x100"), 1e-8)
    Assert.Equal(Spectrum.Parse "1,0.3", Spectrum.Of [ 0.3; 1.0 ])
    Assert.Equal(0.5, QuadraticForm([| 1.0; -1.0 |]).Cdf 0.0, 1e-9)
    Assert.Equal(2.0, GaussKronrod.Integrate(sin, 0.0, Math.PI, breakPoints = [ 1.0 ]).Value, 1e-12)

[<Fact>]
let ``the audit takes a curried function`` () =
    let honest (a: LinearOperator) (random: RandomSource) = SpectralNorm.Dixon(a, seed = random.NextSeed()).Upper
    let wishful a random = honest a random / 3.0
    let seed = int64 gateSeed

    let passed = Audit.Run(honest, claimedDelta = 0.05, draws = 10_000, falseAlarmRate = 1e-10, seed = seed)
    passed.ThrowIfFailed()

    let refuted = Audit.Run(wishful, 0.05, draws = 10_000, seed = seed)
    Assert.Equal(AuditVerdict.Refuted, refuted.Verdict)

    let own = AuditCase.From(LinearOperator.From entries, norm = 5.0, name = "mine")
    let options = AuditOptions(Draws = 1000, MaxSize = 10, Matrices = [ own ], Seed = seed)
    Assert.Same(own, Audit.Run((fun _ _ -> 4.0), 0.05, options).Case)

[<Fact>]
let ``a file is read with options`` () =
    let stream = new IO.MemoryStream("0,1,2\n3,4,12"B)
    use file = MatrixFile.Read(stream, "table", ReadOptions(Header = true))
    SpectralNorm.Lanczos(file.Operator, seed = 1) |> holds 13.0

/// Each of the 100 cases fails by chance with probability at most 1e-10.
[<GateProperty>]
let ``the interval of a diagonal matrix holds its largest entry``
    (NonEmptyArray(values: NormalFloat[]))
    (NonNegativeInt seed)
    =
    let diagonal = values |> Array.map (fun value -> value.Get % 1e100)
    let norm = diagonal |> Array.map abs |> Array.max
    let estimate = SpectralNorm.Lanczos(LinearOperator.Diagonal diagonal, delta = 1e-10, seed = int64 seed)
    estimate.Lower <= norm && norm <= estimate.Upper

[<Fact>]
let ``an array may be written in place, and a factor may be an integer`` () =
    SpectralNorm.Bound(array2D [ [ 3.0; 4.0 ] ], seed = 1) |> holds 5.0
    SpectralNorm.Lanczos(array2D [ [ 3.0f; 4.0f ] ], seed = 1) |> holds 5.0
    SpectralNorm.Bound(array2D [ [ Numerics.Complex(3.0, 4.0) ] ], seed = 1) |> holds 5.0
    Assert.Equal(Verdict.Above, SpectralNorm.Decide(array2D [ [ 3.0; 4.0 ] ], 4.0).Verdict)
    Assert.Equal(3, SpectralNorm.Counterbalance(array2D [ [ 3.0; 4.0 ] ]).Products)
    Assert.Equal(3, SpectralNorm.Vanilla(array2D [ [ 3.0; 4.0 ] ]).Products)
    Assert.Equal(3, SpectralNorm.Dixon(array2D [ [ 3.0; 4.0 ] ]).Products)

    let op = LinearOperator.From entries
    SpectralNorm.Bound(2 * op * 3 / 2, seed = 1) |> holds 15.0

[<Fact>]
let ``flat, single-precision and complex data make operators`` () =
    let bound (op: LinearOperator) = SpectralNorm.Bound(op, seed = 1)
    let rotate (x: Numerics.Complex[]) = [| Numerics.Complex(3.0, 4.0) * x[0] |]
    let rotateBack (y: Numerics.Complex[]) = [| Numerics.Complex(3.0, -4.0) * y[0] |]
    let layer = ConvolutionLayer(4, Dilation = 2, Groups = 1, KernelOrder = KernelOrder.Hwio)

    [ LinearOperator.FromRowMajor(1, 2, [| 3.0; 4.0 |])
      LinearOperator.FromRowMajor(2, 1, ReadOnlyMemory [| 3.0f; 4.0f |])
      LinearOperator.FromCsr(1, 2, [| 0; 2 |], [| 0; 1 |], [| 3.0f; 4.0f |])
      LinearOperator.Convolution(Array4D.create 1 1 1 1 5.0f, 3, 3)
      LinearOperator.Convolution(Array3D.create 1 1 1 5.0f, layer)
      LinearOperator.FromSingleFunctions(2, 2, Array.map ((*) 5.0f), Array.map ((*) 5.0f))
      LinearOperator.FromComplexFunctions(1, 1, rotate, rotateBack)
      LinearOperator.Symmetric(2, fun x -> [| 5.0 * x[1]; 5.0 * x[0] |]) ]
    |> List.iter (bound >> holds 5.0)

/// F# infers these parameters from the calls, which an overload of the same kind would make ambiguous.
[<Fact>]
let ``an argument whose type is open keeps the type that it had`` () =
    let bound matrix = SpectralNorm.Lanczos(matrix, seed = 1)
    let sparse values = LinearOperator.FromCsr(1, 2, [| 0; 2 |], [| 0; 1 |], values)
    let layer kernel = LinearOperator.Convolution(kernel, 2, 2)

    bound (sparse [| 3.0; 4.0 |]) |> holds 5.0
    bound (layer (Array4D.create 1 1 1 1 5.0)) |> holds 5.0
    bound (LinearOperator.FromCsr(1, 2, [| 0; 2 |], [| 0; 1 |], [| 3; 4 |])) |> holds 5.0
    Assert.Equal(0.0, (bound (LinearOperator.From(Array2D.zeroCreate 2 2))).Upper)

[<Fact>]
let ``a condition number comes from a matrix, or from a solver`` () =
    let a = array2D [ [ 0.0; 8.0 ]; [ 2.0; 0.0 ] ]
    let options = ConditionOptions(Delta = 1e-9, Seed = 1L)
    let solve (b: float[]) = [| b[1] / 2.0; b[0] / 8.0 |]
    let solveTranspose (b: float[]) = [| b[1] / 8.0; b[0] / 2.0 |]

    for kappa in [ ConditionNumber.Bound(a, options); ConditionNumber.Bound(a, solve, solveTranspose, options) ] do
        Assert.InRange(4.0, kappa.Lower, kappa.Upper)
        Assert.InRange(kappa.Smallest.Lower, 1.98, 2.0)

[<Fact>]
let ``a network has a Lipschitz bound and a Jacobian`` () =
    let network = Networks.Network.Read(__SOURCE_DIRECTORY__ + "/../Regression/networks/dense.onnx", [ 1; 20 ])
    let bound = network.Lipschitz(Networks.LipschitzOptions(Seed = 1L))
    let atOnes = SpectralNorm.Bound(network.Jacobian(Array.create 20 1.0), seed = 1)
    Assert.InRange(bound.Upper, atOnes.Lower, bound.Product)
