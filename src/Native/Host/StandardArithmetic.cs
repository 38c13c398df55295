using System.Runtime.InteropServices;

namespace NormBound.Native;

/// <summary>
/// Gives the thread standard arithmetic until it is disposed. PyTorch, or any library built with fast-math, may have
/// set it to flush tiny numbers to zero, for which nothing is proved. If that cannot be undone, the estimators refuse.
/// </summary>
internal unsafe ref struct StandardArithmetic
{
    // glibc's FE_DFL_ENV.
    private const nint DefaultEnvironment = -1;

    // Ample room for a fenv_t.
    private fixed long saved[16];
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
