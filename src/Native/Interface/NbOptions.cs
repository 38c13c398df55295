using System.Runtime.InteropServices;

namespace NormBound.Native;

/// <summary><c>nb_options</c>, which normbound.h describes.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct NbOptions
{
    public nuint Size;
    public double Delta;
    public double Tolerance;
    public long* Seed;
    public delegate* unmanaged<void*, int*, void> Poll;
    public void* PollContext;
    public MethodCode Method;
    public long Products;
    public long Rounds;
    public double* Vector;
}
