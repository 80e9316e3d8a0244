using System.Reflection;
using System.Runtime.CompilerServices;

namespace MeshHub.Hosting;

/// <summary>One declared option.</summary>
internal sealed record Option(string Name, PropertyInfo Property, OptionAttribute Declaration)
{
    public bool IsList => Property.PropertyType.IsArray;

    /// <summary>The type of one value, without any array or nullable around it.</summary>
    public Type ValueType =>
        Property.PropertyType.GetElementType() ?? Nullable.GetUnderlyingType(Property.PropertyType) ?? Property.PropertyType;

    public bool IsFlag => ValueType == typeof(bool);

    public bool IsRequired => Property.IsDefined(typeof(RequiredMemberAttribute));
}

/// <summary>
/// The options of one record. The command line, pipeline files, help and the reference pages all work from this, so an
/// option is declared once.
/// </summary>
internal sealed class OptionSet
{
    private readonly Type? record;

    public OptionSet(Type? record)
    {
        this.record = record;
        foreach (PropertyInfo property in record?.GetProperties() ?? [])
        {
            if (property.GetCustomAttribute<OptionAttribute>() is { } declaration)
                Options.Add(new(OptionText.KebabCase(property.Name), property, declaration));
        }
    }

    public List<Option> Options { get; } = [];

    public IEnumerable<string> Names => Options.Select(option => option.Name);

    public static OptionSet OfConstructor(Type component) => component.GetConstructors() switch
    {
        [var only] when only.GetParameters() is { Length: <= 1 } parameters => new(parameters.FirstOrDefault()?.ParameterType),
        _ => throw new InvalidOperationException(
            $"{component.Name} needs one public constructor, which takes nothing or an options record"),
    };

    public Option? Find(string name) => Options.Find(option => option.Name == name);

    /// <summary>The default of an option as a user would write it, or null when it has none worth showing.</summary>
    public string? DefaultOf(Option option) => OptionText.Format(option.Property.GetValue(Activator.CreateInstance(record!)));

    /// <summary>An option's line of help, with its default.</summary>
    public string HelpOf(Option option) =>
        option.Declaration.Help +
            (option.IsRequired ? " The option is required." : DefaultOf(option) is { } value ? $" The default is {value}." : "");

    /// <summary>A record with the given values, or null for a component without options.</summary>
    public object? Bind(IEnumerable<Setting> settings, string owner)
    {
        Setting[] given = [.. settings];
        if (Array.Find(given, setting => Find(setting.Name) is null) is { } stray)
            throw Unknown(stray, owner, Names);
        object? bound = record is null ? null : Activator.CreateInstance(record);
        foreach (Option option in Options)
        {
            Setting[] own = Array.FindAll(given, setting => setting.Name == option.Name);
            if (own.Length > 0)
                option.Property.SetValue(bound, OptionValues.Parse(option, own));
            else if (option.IsRequired)
                throw new UsageException($"{owner} needs --{option.Name}: {option.Declaration.Help}");
        }
        return bound;
    }

    public static UsageException Unknown(Setting setting, string owner, IEnumerable<string> known)
    {
        string dashes = setting.Place is null ? "--" : "";
        return new($"{Setting.Prefix(setting.Place)}{owner} has no option '{dashes}{setting.Name}'" +
            Spelling.Suggest(setting.Name, known, dashes));
    }
}
