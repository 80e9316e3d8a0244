using System.Diagnostics;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace MeshHub.Plugins.Cad.Worker;

/// <summary>What the worker needs of the operating system: a private output stream, and to end when the host does.</summary>
internal static partial class Isolation
{
    private const int Output = 1, Errors = 2, Interrupt = 2, Ignore = 1;

    /// <summary>The pipes to the host. OpenCASCADE prints on standard output, so that is turned into standard error.</summary>
    public static Channel OpenChannel()
    {
        nint output = OperatingSystem.IsWindows() ? WindowsHandle(WindowsDuplicate(Output)) : Duplicate(Output);
        _ = OperatingSystem.IsWindows() ? WindowsDuplicateAs(Errors, Output) : DuplicateAs(Errors, Output);
        Stream input = OperatingSystem.IsWindows() ? Console.OpenStandardInput() : Open(0, FileAccess.Read);
        return new(input, Open(output, FileAccess.Write));
    }

    /// <summary>Ends this process once the host is gone, even in the middle of a long call. Ctrl-C is left to the host.</summary>
    public static void Follow(int host)
    {
        if (OperatingSystem.IsWindows())
            Console.CancelKeyPress += (_, press) => press.Cancel = true;
        else
            Signal(Interrupt, Ignore);
        new Thread(() => AwaitEnd(host)) { IsBackground = true }.Start();
    }

    private static void AwaitEnd(int host)
    {
        if (OperatingSystem.IsWindows())
            AwaitEndOnWindows(host);
        while (!OperatingSystem.IsWindows() && Parent() == host)
            Thread.Sleep(100);
        Process.GetCurrentProcess().Kill();
    }

    private static void AwaitEndOnWindows(int host) => Process.GetProcessById(host).WaitForExit();

    private static FileStream Open(nint handle, FileAccess access) =>
        new(new SafeFileHandle(handle, ownsHandle: false), access, 0);

    [LibraryImport("libc", EntryPoint = "dup")]
    private static partial int Duplicate(int file);

    [LibraryImport("libc", EntryPoint = "dup2")]
    private static partial int DuplicateAs(int file, int copy);

    [LibraryImport("libc", EntryPoint = "getppid")]
    private static partial int Parent();

    [LibraryImport("libc", EntryPoint = "signal")]
    private static partial nint Signal(int number, nint handler);

    [LibraryImport("ucrtbase", EntryPoint = "_dup")]
    private static partial int WindowsDuplicate(int file);

    [LibraryImport("ucrtbase", EntryPoint = "_dup2")]
    private static partial int WindowsDuplicateAs(int file, int copy);

    [LibraryImport("ucrtbase", EntryPoint = "_get_osfhandle")]
    private static partial nint WindowsHandle(int file);
}
