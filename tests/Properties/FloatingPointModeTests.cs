using System.Runtime.InteropServices;

namespace NormBound.Tests.Properties;

/// <summary>
/// Modes that native code may leave on. A thread that starts meanwhile would inherit them, so these stay out of the
/// gate's process.
/// </summary>
[Trait("Speed", "Slow")]
public class FloatingPointModeTests
{
    // The bits of the x86 register MXCSR, and its place in glibc's fenv_t.
    private const int DenormalsAreZero = 0x40;
    private const int RoundDown = 0x2000;
    private const int RoundUp = 0x4000;
    private const int FlushToZero = 0x8000;
    private const int IndexOfRegister = 7;

    private const string Cause = "flushes tiny numbers to zero";

    [LinuxX64Theory, InlineData(FlushToZero), InlineData(DenormalsAreZero), InlineData(RoundUp), InlineData(RoundDown)]
    public void Another_mode_is_refused_whenever_it_is_switched_on(int bits)
    {
        LinearOperator tiny = new double[,] { { 1e-308, 0 }, { 0, 1e-308 } };
        var switching = LinearOperator.Symmetric(1, (_, _) => SwitchOn(bits));
        var file = new MemoryStream(Files.Text("1e-308"));
        int[] standard = Current();
        try
        {
            Expect.Refuses<ArithmeticException>(Cause, () => SpectralNorm.Bound(switching));
            Expect.Refuses<ArithmeticException>(Cause, () => SpectralNorm.Bound(tiny));
            Expect.Refuses<ArithmeticException>(Cause, () => SpectralNorm.TopPair(tiny));
            Expect.Refuses<ArithmeticException>(Cause, () => SpectralNorm.Counterbalance(tiny));
            Expect.Refuses<ArithmeticException>(Cause, () => MatrixFile.Read(file, "file"));
        }
        finally
        {
            Assert.Equal(0, SetEnvironment(standard));
        }

        Expect.Holds(1e-308, SpectralNorm.Bound(tiny, delta: 0));
    }

    private static void SwitchOn(int bits)
    {
        int[] environment = Current();
        environment[IndexOfRegister] |= bits;
        Assert.Equal(0, SetEnvironment(environment));
    }

    private static int[] Current()
    {
        int[] environment = new int[IndexOfRegister + 1];
        Assert.Equal(0, GetEnvironment(environment));
        return environment;
    }

    [DllImport("libm.so.6", EntryPoint = "fegetenv")]
    private static extern int GetEnvironment([Out] int[] environment);

    [DllImport("libm.so.6", EntryPoint = "fesetenv")]
    private static extern int SetEnvironment([In] int[] environment);

    private sealed class LinuxX64TheoryAttribute : TheoryAttribute
    {
        public LinuxX64TheoryAttribute()
        {
            if (!OperatingSystem.IsLinux() || RuntimeInformation.ProcessArchitecture != Architecture.X64)
                Skip = "It sets the mode as glibc does on x64.";
        }
    }
}
