namespace FracNative.CApi;

/// <summary>The statuses of the header.</summary>
internal enum Status
{
    CallbackFailed = -2,
    Running = -1,
    Done = 0,
    Failed = 1,
    BadInput = 2,
    NotReached = 3,
    MissingLibrary = 4,
    Cancelled = 130,
}
