using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;

namespace MeshHub.Hosting;

/// <summary>
/// Reads what a plugin offers from its metadata, without loading it. So a plugin needs no manifest, costs next to nothing
/// when unused, and can be refused for its contract version before the loader would hide the mismatch.
/// </summary>
internal static class PluginScanner
{
    private static readonly Version Contract = typeof(Mesh).Assembly.GetName().Version!;

    // One for all plugins, since fresh memory costs more than reading into it.
    [ThreadStatic]
    private static byte[]? buffer;

    /// <summary>Scans a plugin's folder, its assembly, or its C# file.</summary>
    public static Plugin Scan(string path, string origin)
    {
        bool isFolder = Directory.Exists(path);
        string name = isFolder ? Path.GetFileName(path) : Path.GetFileNameWithoutExtension(path);
        var plugin = new Plugin(name, path, origin);
        try
        {
            bool isSource = SourcePlugin.IsSource(path);
            plugin.AssemblyPath = isSource ? SourcePlugin.Compile(path) : isFolder ? MainAssembly(path) ?? "" : path;
            plugin.Problem = plugin.AssemblyPath.Length == 0 ? $"its folder has no {name}.dll" : Read(plugin);
            if (isSource && plugin.Version == "0.0.0")
                plugin.Version = "";
        }
        catch (MeshHubException error)
        {
            plugin.Problem = error.Message;
        }
        catch (Exception error)
            when (error is BadImageFormatException or InvalidOperationException or IOException or UnauthorizedAccessException)
        {
            plugin.Problem = $"{Path.GetFileName(plugin.AssemblyPath)} is not a readable .NET assembly";
        }
        if (plugin.Problem is not null)
            plugin.Components.Clear();
        return plugin;
    }

    /// <summary>The assembly named like the folder, else the only one with a dependency file, else the only one.</summary>
    public static string? MainAssembly(string folder)
    {
        string named = Path.Combine(folder, Path.GetFileName(folder) + ".dll");
        if (File.Exists(named))
            return named;
        if (Directory.GetFiles(folder, "*.deps.json") is [var dependencies])
            return dependencies[..^".deps.json".Length] + ".dll";
        return Directory.GetFiles(folder, "*.dll") is [var only] ? only : null;
    }

    private static unsafe string? Read(Plugin plugin)
    {
        buffer ??= [];
        ReadOnlySpan<byte> block = MetadataBlock.Read(plugin.AssemblyPath, ref buffer);
        fixed (byte* start = block)
            return Read(plugin, new MetadataReader(start, block.Length, MetadataReaderOptions.None));
    }

    private static string? Read(Plugin plugin, MetadataReader metadata)
    {
        plugin.Version = metadata.GetAssemblyDefinition().Version.ToString(3);
        foreach (AssemblyReferenceHandle handle in metadata.AssemblyReferences)
        {
            AssemblyReference reference = metadata.GetAssemblyReference(handle);
            if (metadata.StringComparer.Equals(reference.Name, "MeshHub.Core") && reference.Version > Contract)
                return $"it is built for MeshHub {reference.Version.ToString(3)}, and this is only {Contract.ToString(3)}";
        }
        foreach (TypeDefinitionHandle handle in metadata.TypeDefinitions)
        {
            TypeDefinition type = metadata.GetTypeDefinition(handle);
            foreach (CustomAttributeHandle attribute in type.GetCustomAttributes())
                ReadAttribute(plugin, metadata, type, metadata.GetCustomAttribute(attribute));
        }
        return plugin.Components.Count == 0 ? "it has no class marked [Format], [Stage], [Strategy] or [Geometry]" : null;
    }

    private static void ReadAttribute(Plugin plugin, MetadataReader metadata, TypeDefinition type, CustomAttribute attribute)
    {
        if (attribute.Constructor.Kind != HandleKind.MemberReference ||
            metadata.GetMemberReference((MemberReferenceHandle)attribute.Constructor).Parent
                is not { Kind: HandleKind.TypeReference } owner)
        {
            return;
        }
        TypeReference marker = metadata.GetTypeReference((TypeReferenceHandle)owner);
        if (!metadata.StringComparer.Equals(marker.Namespace, "MeshHub"))
            return;
        ComponentKind kind;
        switch (metadata.GetString(marker.Name))
        {
            case nameof(FormatAttribute): kind = ComponentKind.Format; break;
            case nameof(StageAttribute): kind = ComponentKind.Stage; break;
            case nameof(StrategyAttribute): kind = ComponentKind.Strategy; break;
            case nameof(GeometryAttribute): kind = ComponentKind.Geometry; break;
            default: return;
        }

        // The value is a two-byte prolog and then the constructor's arguments (ECMA-335, II.23.3).
        BlobReader value = metadata.GetBlobReader(attribute.Value);
        value.ReadUInt16();
        string name = value.ReadSerializedString() ?? "", summary = value.ReadSerializedString() ?? "";
        string keys = kind == ComponentKind.Stage ? "" : value.ReadSerializedString() ?? "";
        var component = new Component(plugin, kind, name, summary, Words(keys), FullName(metadata, type),
            MetadataTokens.GetToken(attribute.Parent));
        plugin.Components.Add(kind == ComponentKind.Format ? WithProperties(component, ref value) : component);
    }

    // Each named argument is a byte for field or property, its type, its name and its value.
    private static Component WithProperties(Component format, ref BlobReader value)
    {
        for (int left = value.ReadUInt16(); left > 0; left--)
        {
            value.ReadByte();
            value.ReadSerializationTypeCode();
            switch (value.ReadSerializedString())
            {
                case nameof(FormatAttribute.SharedExtensions):
                    string[] shared = Words(value.ReadSerializedString() ?? "");
                    format = format with { Keys = [.. format.Keys.Union(shared)], SharedKeys = shared };
                    break;
                case nameof(FormatAttribute.IsFolder):
                    format = format with { IsFolder = value.ReadBoolean() };
                    break;
                default:
                    return format;
            }
        }
        return format;
    }

    private static string[] Words(string text) => text.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private static string FullName(MetadataReader metadata, TypeDefinition type)
    {
        string name = metadata.GetString(type.Name);
        if (type.IsNested)
            return $"{FullName(metadata, metadata.GetTypeDefinition(type.GetDeclaringType()))}+{name}";
        return type.Namespace.IsNil ? name : $"{metadata.GetString(type.Namespace)}.{name}";
    }
}
