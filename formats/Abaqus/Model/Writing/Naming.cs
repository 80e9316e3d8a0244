using System.Globalization;

namespace MeshHub.Formats.Abaqus;

/// <summary>
/// What the written deck calls each node, element and set. With parts, each instance numbers its own, and new items go on
/// from its highest. A flat deck has the mesh's numbers, and an instance's name in front of those of its sets.
/// </summary>
internal sealed class Naming
{
    private readonly DeckIndex index;
    private readonly Succession now;
    private readonly PlacedScope[] pointScopes = [];
    private readonly long[] pointNumbers = [], cellNumbers = [];
    private readonly Dictionary<(Scope, string), string> flatNames = [];

    public Naming(DeckIndex index, Succession now, Dialect dialect)
    {
        (this.index, this.now) = (index, now);
        Taken.UnionWith(index.Sets.Where(set => set.Scope == index.Top).Select(set => set.Definition.Name));
        if (!index.HasParts)
            return;
        pointScopes = [.. Enumerable.Range(0, now.Mesh.Points.Length).Select(point => now.Origins[point] is >= 0 and var origin
            ? index.ScopeOfPoint(origin)
            : now.Blends.RowOf(point) is >= 0 and var row ? index.ScopeOfPoint(now.Blends.Parents[row][0]) : index.Top)];
        IsFlattening = dialect == Dialect.Calculix || !index.HasInstances || AreInstancesWelded();
        if (IsFlattening)
            return;
        Taken.UnionWith(index.Sets.Select(set => set.Definition.Name));
        Dictionary<Scope, long> nodes =
            index.Scopes.ToDictionary(scope => scope.Scope, scope => scope.Nodes.Numbers.DefaultIfEmpty().Max());
        Dictionary<Scope, long> elements = index.Scopes.ToDictionary(scope => scope.Scope,
            scope => scope.Elements.Numbers.Concat(scope.Scope.Foreign.Select(element => (long)element.Number))
                .DefaultIfEmpty().Max());
        pointNumbers = [.. now.Origins.Select((origin, point) => origin >= 0 ? index.NodeNumber(origin)
            : ++nodes[pointScopes[point].Scope])];
        cellNumbers = [.. now.Lineage.CellOrigins.Select((origin, cell) =>
            now.Mesh.CellNumber(cell) == now.Source.CellNumber(origin)
            ? index.ElementNumber(origin)
            : ++elements[index.ScopeOfCell(origin).Scope])];
    }

    /// <summary>Whether the deck has parts, and is written without.</summary>
    public bool IsFlattening { get; }

    /// <summary>Whether it is written with parts.</summary>
    public bool KeepsParts => index.HasParts && !IsFlattening;

    /// <summary>The names that a new set must not have.</summary>
    public HashSet<string> Taken { get; } = new(StringComparer.OrdinalIgnoreCase);

    public static string Quoted(string name) => name.Contains(' ') || name.Contains(',') ? $"\"{name}\"" : name;

    /// <summary>The scope whose text defines a present point.</summary>
    public PlacedScope ScopeOfPoint(int point) => index.HasParts ? pointScopes[point] : index.Top;

    public PlacedScope ScopeOfCell(int cell) => index.ScopeOfCell(now.Lineage.CellOrigins[cell]);

    public long NodeNumber(int point) => KeepsParts ? pointNumbers[point] : now.Mesh.PointNumber(point);

    public long ElementNumber(int cell) => KeepsParts ? cellNumbers[cell] : now.Mesh.CellNumber(cell);

    /// <summary>A present point, as a passage refers to it.</summary>
    public string Node(int point, Passage at) => Qualified(NodeNumber(point), ScopeOfPoint(point), at);

    public string Element(int cell, Passage at) => Qualified(ElementNumber(cell), ScopeOfCell(cell), at);

    /// <summary>What a field now reads, for a set or one item that is still one; null if that is gone.</summary>
    public string? Of(Target target, Passage at)
    {
        if (target.Set is { } set)
            return IsFlattening && set.Scope != index.Top ? FlatName(set.Scope.Scope, set.Definition.Name) : target.Text;
        int source = target.Items[0], item = target.IsNodes ? now.Heir(source) : now.Children(source) is [var child] ? child : -1;
        bool isSame = item >= 0 && !IsFlattening && (target.IsNodes
            ? now.Mesh.PointNumber(item) == now.Source.PointNumber(source)
            : now.Mesh.CellNumber(item) == now.Source.CellNumber(source));
        return isSame ? target.Text : item < 0 ? null : target.IsNodes ? Node(item, at) : Element(item, at);
    }

    /// <summary>
    /// The name in a flat deck of something that an instance defines. It keeps its own where there is one instance.
    /// </summary>
    public string FlatName(Scope instance, string name)
    {
        if (!flatNames.TryGetValue((instance, name.ToUpperInvariant()), out string? flat))
        {
            flatNames[(instance, name.ToUpperInvariant())] = flat =
                SetWriter.SafeName(index.Scopes.Length == 2 && !Taken.Contains(name) ? name : $"{instance.Name}_{name}", Taken);
        }
        return flat;
    }

    /// <summary>A direction that a passage gives, as the written deck must give it.</summary>
    public Vec3 Direction(Vec3 given, Passage at) => IsFlattening
        ? at.Scope.Scope.Placed(given) - at.Scope.Scope.Placed(default) : given;

    private string Qualified(long number, PlacedScope owner, Passage at) =>
        (KeepsParts && owner != at.Scope ? Quoted(owner.Scope.Name) + "." : "") + number.ToString(CultureInfo.InvariantCulture);

    private bool AreInstancesWelded() => Enumerable.Range(0, now.Source.Points.Length)
        .Any(point => now.Heir(point) is >= 0 and var heir && pointScopes[heir] != index.ScopeOfPoint(point));
}
