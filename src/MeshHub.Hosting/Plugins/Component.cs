using System.Diagnostics;

namespace MeshHub.Hosting;

/// <summary>What a plugin can add.</summary>
internal enum ComponentKind
{
    Format,
    Stage,
    Strategy,
    Geometry,
}

/// <summary>One marked class of a plugin, known from its attribute alone until its <see cref="Type"/> is asked for.</summary>
/// <param name="Plugin">The plugin that holds it.</param>
/// <param name="Kind">Which attribute marks it.</param>
/// <param name="Name">The name users call it by.</param>
/// <param name="Summary">One line of help.</param>
/// <param name="Keys">A format's extensions, an adapter's sources, or a strategy's stage.</param>
/// <param name="TypeName">The full name of the class.</param>
/// <param name="Token">The class's number in the metadata.</param>
internal sealed record Component(
    Plugin Plugin, ComponentKind Kind, string Name, string Summary, string[] Keys, string TypeName, int Token)
{
    /// <summary>Those of a format's extensions that belong to another format. They come last among its keys.</summary>
    public string[] SharedKeys { get; init; } = [];

    /// <summary>The extensions that choose a format for an output.</summary>
    public string[] OwnKeys => [.. Keys.Except(SharedKeys)];

    /// <summary>Whether a format's mesh is a folder of files.</summary>
    public bool IsFolder { get; init; }

    public Type Type => Plugin.Guard(() => ByToken() ?? Plugin.Assembly.GetType(TypeName, throwOnError: true)!);

    /// <summary>The options that its constructor takes.</summary>
    public OptionSet Options => Plugin.Guard(() => OptionSet.OfConstructor(Type));

    /// <summary>How messages name it: "stage 'refine'".</summary>
    public string Title => Kind switch
    {
        ComponentKind.Format => "format",
        ComponentKind.Stage => "stage",
        ComponentKind.Strategy => "strategy",
        ComponentKind.Geometry => "geometry",
        _ => throw new UnreachableException(),
    } + $" '{Name}'";

    public bool Is<T>() => typeof(T).IsAssignableFrom(Type);

    /// <summary>Loads it, and tells why it cannot be used, if it cannot.</summary>
    public string? FindProblem()
    {
        try
        {
            _ = Options;
            return Kind switch
            {
                ComponentKind.Format when !Is<IMeshReader>() && !Is<IMeshWriter>() => Lacks("IMeshReader or IMeshWriter").Message,
                ComponentKind.Stage when !Is<IStage>() && !Is<ISource>() && !Is<IGeometrySource>() =>
                    Lacks(nameof(IStage)).Message,
                ComponentKind.Geometry when !Is<IGeometryAdapter>() => Lacks(nameof(IGeometryAdapter)).Message,
                _ => null,
            };
        }
        catch (MeshHubException error)
        {
            return error.Message;
        }
    }

    public MeshHubException Lacks(string contract) => new($"{Title} of plugin '{Plugin.Name}' does not implement {contract}");

    public T Create<T>(IEnumerable<Setting> settings)
    {
        if (!Is<T>())
            throw Lacks(typeof(T).Name);
        object? options = Options.Bind(settings, Title);
        return Plugin.Guard(() => (T)(options is null
            ? Activator.CreateInstance(Type)
            : Activator.CreateInstance(Type, options))!);
    }

    // Parsing a type's name takes a tenth of a small run. The number fails only if the plugin was replaced since it was scanned.
    private Type? ByToken()
    {
        try
        {
            return Plugin.Assembly.ManifestModule.ResolveType(Token) is var type && type.FullName == TypeName ? type : null;
        }
        catch (ArgumentException)
        {
            return null;
        }
    }
}
