using System.Runtime.InteropServices;

namespace NormBound.Native;

/// <summary>
/// Gives the thread standard arithmetic until it is disposed. PyTorch, or any library built with fast-math, may have
/// set it to flush tiny numbers to zero, for which nothing is proved. If that cannot be undone, the estimators refuse.
/// </summary>
internal unsafe ref struct StandardArithmetic
{
    // glibc's FE_DFL_ENV, and ample room for its fenv_t.
    private const nint DefaultEnvironment = -1;
    private const int EnvironmentWords = 16;

    private fixed long saved[EnvironmentWords];
    private delegate* unmanaged<void*, int> setEnvironment;

    public static StandardArithmetic Enter()
    {
        StandardArithmetic scope = default;
        if (FloatingPointMode.IsStandard || !NativeLibrary.TryLoad("libm.so.6", out nint libm))
            return scope;

        var getEnvironment = (delegate* unmanaged<void*, int>)NativeLibrary.GetExport(libm, "fegetenv");
        if (getEnvironment(scope.saved) != 0)
            return scope;
        scope.setEnvironment = (delegate* unmanaged<void*, int>)NativeLibrary.GetExport(libm, "fesetenv");
        _ = scope.setEnvironment((void*)DefaultEnvironment);
        return scope;
    }

    public readonly void Dispose()
    {
        StandardArithmetic scope = this;
        if (setEnvironment is not null)
            _ = setEnvironment(scope.saved);
    }
}
