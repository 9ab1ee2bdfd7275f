using System.Runtime.InteropServices;

namespace FracNative.Interop;

/// <summary>Owns one object that a shim allocated.</summary>
internal abstract class ShimHandle() : SafeHandle(0, ownsHandle: true)
{
    public override bool IsInvalid => handle == 0;

    /// <summary>Keeps the object alive until the lease is disposed, even if this handle is disposed first.</summary>
    protected internal Lease Borrow()
    {
        bool added = false;
        DangerousAddRef(ref added);
        return new(this);
    }

    protected internal readonly struct Lease(ShimHandle owner) : IDisposable
    {
        public nint Address => owner.handle;

        public void Dispose() => owner.DangerousRelease();
    }
}
