using System.Globalization;

namespace MeshHub.Hosting;

/// <summary>Converts option values between text and their declared types.</summary>
internal static class OptionValues
{
    /// <summary>The words that an enum option takes.</summary>
    public static string[] Choices(Type type) => Array.ConvertAll(Enum.GetNames(type), OptionText.KebabCase);

    /// <summary>What help shows in place of the value.</summary>
    public static string Placeholder(Option option) => option.ValueType switch
    {
        var type when type == typeof(bool) => "",
        var type when type.IsEnum => string.Join('|', Choices(type)),
        var type when type == typeof(int) || type == typeof(long) => option.IsList ? "N,..." : "N",
        var type when type == typeof(double) => option.IsList ? "X,..." : "X",
        var type when type == typeof(Vec3) => "X,Y,Z",
        var type when type == typeof(IExpression) => "EXPR",
        var type when type == typeof(FileInfo) => "FILE",
        _ => "NAME",
    };

    public static object Parse(Option option, Setting[] given)
    {
        // A pipeline file may write a vector as a list, which arrives as one setting for each item.
        if (option.ValueType == typeof(Vec3) && !option.IsList && given.Length > 1 && given[0].Place is not null)
            given = [given[0] with { Value = string.Join(',', given.Select(setting => setting.Value)) }];
        if (!option.IsList)
            return given.Length == 1 ? ParseOne(option, given[0]) : throw given[1].Error("is given more than once");

        Setting[] items = option.ValueType.IsPrimitive || option.ValueType.IsEnum
            ? [.. given.SelectMany(setting => Split(setting.Value).Select(item => setting with { Value = item }))]
            : given;
        var list = Array.CreateInstance(option.ValueType, items.Length);
        for (int i = 0; i < items.Length; i++)
            list.SetValue(ParseOne(option, items[i]), i);
        return list;
    }

    private static object ParseOne(Option option, Setting setting) => option.ValueType switch
    {
        var type when type == typeof(string) => setting.Value,
        var type when type == typeof(bool) => ParseFlag(setting),
        var type when type == typeof(double) => ParseNumber(option, setting, setting.Value),
        var type when type == typeof(int) => (object)(int)ParseWhole(option, setting, int.MaxValue),
        var type when type == typeof(long) => (object)(long)ParseWhole(option, setting, 1L << 62),
        var type when type == typeof(FileInfo) => setting.Value.Length > 0
            ? new FileInfo(setting.AsPath())
            : throw setting.Error("needs a path"),
        var type when type == typeof(IExpression) => MeshExpression.Parse(setting),
        var type when type == typeof(Vec3) => ParseVector(option, setting),
        var type when type.IsEnum => ParseChoice(type, setting),
        var type => throw setting.Error($"is declared as {type.Name}, which is not a type that options can have"),
    };

    private static bool ParseFlag(Setting setting) => setting.Value.ToLowerInvariant() switch
    {
        "true" or "yes" or "on" or "1" => true,
        "false" or "no" or "off" or "0" => false,
        _ => throw setting.Error($"expected true or false, found '{setting.Value}'"),
    };

    private static object ParseChoice(Type type, Setting setting)
    {
        string[] choices = Choices(type);
        int at = Array.IndexOf(choices, setting.Value.ToLowerInvariant());
        return at >= 0
            ? Enum.Parse(type, Enum.GetNames(type)[at])
            : throw setting.Error($"there is no '{setting.Value}'{Spelling.SuggestOrList(setting.Value, choices)}");
    }

    private static Vec3 ParseVector(Option option, Setting setting) =>
        Array.ConvertAll(Split(setting.Value), item => ParseNumber(option, setting, item)) switch
        {
            [var x, var y] => new(x, y, 0),
            [var x, var y, var z] => new(x, y, z),
            _ => throw setting.Error($"expected X,Y or X,Y,Z, found '{setting.Value}'"),
        };

    private static double ParseWhole(Option option, Setting setting, double limit) =>
        ParseNumber(option, setting, setting.Value) is var value && value == Math.Floor(value) && Math.Abs(value) <= limit
            ? value
            : throw setting.Error($"expected a whole number up to {limit:G3}, found '{setting.Value}'");

    private static double ParseNumber(Option option, Setting setting, string text)
    {
        if (!double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) || !double.IsFinite(value))
            throw setting.Error(
                $"expected a number, found '{text}'{(text.Contains(',') ? "; write decimals with a point" : "")}");
        if (value < option.Declaration.Min)
            throw setting.Error(FormattableString.Invariant($"must be at least {option.Declaration.Min}, but is {text}"));
        if (value > option.Declaration.Max)
            throw setting.Error(FormattableString.Invariant($"must be at most {option.Declaration.Max}, but is {text}"));
        return value;
    }

    private static string[] Split(string list) => list.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries);
}
