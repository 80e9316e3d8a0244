namespace MeshHub;

/// <summary>Tells apart the failures of the file system that the base library reports under one type.</summary>
internal static class FileErrors
{
    private const int SharingViolation = unchecked((int)0x80070020), LockViolation = unchecked((int)0x80070021),
        UnableToRemoveReplaced = unchecked((int)0x80070497);

    /// <summary>Whether another program keeps the file to itself. On Unix that takes a lock, as HDF5's writers hold.</summary>
    public static bool IsInUse(Exception error) => error is IOException && (OperatingSystem.IsWindows()
        ? error.HResult is SharingViolation or LockViolation or UnableToRemoveReplaced
        : error.HResult == (OperatingSystem.IsLinux() ? 11 : 35) /* EWOULDBLOCK */);
}
