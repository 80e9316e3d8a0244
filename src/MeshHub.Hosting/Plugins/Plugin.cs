using System.Diagnostics;
using System.Reflection;

namespace MeshHub.Hosting;

/// <summary>The places where plugins are found, as <c>plugins list</c> names them. The first wins.</summary>
internal static class PluginOrigins
{
    public const string Given = "--plugins", Variable = "MESHHUB_PLUGINS", User = "user", Bundled = "bundled";
}

/// <summary>One plugin assembly. It gets its own load context, and only when one of its components is used.</summary>
internal sealed class Plugin
{
    private readonly Lazy<Assembly> assembly;

    public Plugin(string name, string location, string origin)
    {
        (Name, Location, Origin) = (name, location, origin);
        assembly = new(() => PluginAssembly.Load(AssemblyPath, IsBundled));
    }

    public string Name { get; }

    /// <summary>Its folder, assembly or C# file.</summary>
    public string Location { get; }

    public string AssemblyPath { get; set; } = "";

    /// <summary>One of <see cref="PluginOrigins"/>.</summary>
    public string Origin { get; }

    public bool IsBundled => Origin == PluginOrigins.Bundled;

    public string Version { get; set; } = "";

    public List<Component> Components { get; } = [];

    /// <summary>Why it cannot be used, if it cannot.</summary>
    public string? Problem { get; set; }

    public bool IsLoaded => assembly.IsValueCreated;

    public Assembly Assembly => assembly.Value;

    /// <summary>Loads every component, and tells why the first that cannot be used cannot.</summary>
    public string? FindProblem() =>
        Components.Select(component => component.FindProblem()).FirstOrDefault(found => found is not null);

    /// <summary>Runs plugin code. A failure that is not meant for the user is reported under the plugin's name.</summary>
    public T Guard<T>(Func<T> call, string? subject = null)
    {
        try
        {
            return call();
        }
        catch (Exception error) when (IsUnexpected(error))
        {
            throw Failure(error, subject);
        }
    }

    public void Guard(Action call, string? subject = null) => Guard(() =>
    {
        call();
        return true;
    }, subject);

    public static bool IsUnexpected(Exception error) =>
        error is not (MeshHubException or OperationCanceledException or OutOfMemoryException);

    public MeshHubException Failure(Exception error, string? subject)
    {
        Exception cause = error is TargetInvocationException { InnerException: { } inner } ? inner : error;
        return cause as MeshHubException ?? new(
            $"{Setting.Prefix(subject)}plugin '{Name}' failed: {cause.Message.TrimEnd()} " +
            $"({cause.GetType().Name}{LineOf(cause)})", cause);
    }

    // The innermost line of the plugin's own code, where it was built with line numbers.
    private string LineOf(Exception error) => new StackTrace(error, fNeedFileInfo: !IsBundled).GetFrames()
        .Where(frame => frame.GetFileLineNumber() > 0 && frame.GetMethod()?.Module.Assembly.Location == AssemblyPath)
        .Select(frame => $" at {Path.GetFileName(frame.GetFileName())}:{frame.GetFileLineNumber()}")
        .FirstOrDefault() ?? "";
}
