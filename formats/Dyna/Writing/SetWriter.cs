using System.Runtime.InteropServices;

namespace MeshHub.Formats.Dyna;

/// <summary>
/// Writes the groups that are no parts. A set has one kind of member, so a group may become several with one title. A group
/// of boundary cells becomes a segment set, for pressures and contact, and a node set, for supports.
/// </summary>
internal sealed class SetWriter(Mesh mesh, ElementPlan plan, int[] owners, CardOutput cards, OutputFile file)
{
    private const string Nodes = "NODE_LIST", Segments = "SEGMENT", Parts = "PART_LIST";

    private readonly Dictionary<string, Set> byName = [];
    private readonly List<Set> sets = [];
    private readonly List<string> trimmed = [];

    private Dictionary<int, int> PartSizes => field ??= plan.PartOfCell.CountBy(part => part).ToDictionary();

    public void Write(int longestTitle)
    {
        foreach (Group group in plan.Sets)
            Collect(group);
        file.LoseNamed("masses, belts, particles and the ends of beams can be in no set: dropped those of", trimmed);

        List<string> renumbered = [];
        foreach (IGrouping<string, Set> sameKind in sets.GroupBy(set => set.Kind))
        {
            var numbers = new FreeNumbers(sameKind.Select(set => set.Group), int.MaxValue);
            foreach ((_, Group group, List<long> members) in sameKind)
            {
                int id = numbers.For(group.Tag);
                if ((group.Tag ?? id) != id)
                    renumbered.Add($"{group.Label} = {id}");
                cards.Keyword($"SET_{sameKind.Key}_TITLE");
                cards.Title(group.Label, longestTitle);
                cards.Emitter.Column(id, cards.Usual).Line();
                cards.Emitter.Columns(CollectionsMarshal.AsSpan(members), cards.Usual, sameKind.Key == Segments ? 4 : 8);
            }
        }
        file.LoseNamed("sets of one kind need numbers that differ and are above 0: changed the tags, to", renumbered);
    }

    private List<long> SetFor(string kind, Group group)
    {
        string name = $"{kind} {group.Tag} {group.Label}";
        if (!byName.TryGetValue(name, out Set? set))
            sets.Add(byName[name] = set = new(kind, group, []));
        return set.Numbers;
    }

    private void Collect(Group group)
    {
        if (group.Kind == GroupKind.Points)
        {
            AddNodes(group, group.Members);
        }
        else if (group.Kind == GroupKind.Sides)
        {
            List<long> segments = SetFor(Segments, group);
            for (int i = 0; i < group.Members.Length; i++)
                AddSide(segments, group, group.Members[i], group.Sides[i]);
        }
        else if (group.Role is DynaFormat.SegmentRole or DynaFormat.ReversedRole &&
            group.Members.All(cell => mesh.Cells.TypeOf(cell).Dimension == 2))
        {
            foreach (int cell in group.Members)
            {
                int[] corners = mesh.Cells.Corners(cell).ToArray();
                corners.AsSpan(group.Role == DynaFormat.ReversedRole ? 1 : corners.Length).Reverse();
                AddSegment(SetFor(Segments, group), corners);
            }
        }
        else if (group.Role == DynaFormat.PartSetRole && WholeParts(group) is { } parts)
        {
            SetFor(Parts, group).AddRange(parts.Select(part => (long)part));
        }
        else
        {
            CollectCells(group);
        }
    }

    private int[]? WholeParts(Group group)
    {
        int[] parts = [.. group.Members.Select(cell => plan.PartOfCell[cell]).Distinct().Order()];
        return !parts.Contains(0) && parts.Sum(part => PartSizes[part]) == group.Members.Length ? parts : null;
    }

    private void CollectCells(Group group)
    {
        if (group.Members.IsEmpty)
            SetFor((group.Dimension switch { 1 => Family.Beam, 2 => Family.Shell, _ => Family.Solid }).Set!, group);
        var ofBatch = new List<long>?[plan.Batches.Count];
        List<long>? segments = null;
        foreach (int cell in group.Members)
        {
            int batch = plan.BatchOfCell[cell];
            if (batch >= 0 && plan.Batches[batch].Family.Set is { } kind)
                (ofBatch[batch] ??= SetFor(kind, group)).Add(mesh.CellNumber(cell));
            else if (batch >= 0)
                trimmed.Add(group.Label);
            else if (mesh.Cells.FindSide(owners[cell], mesh.Cells.Corners(cell)) is >= 0 and var side)
                AddSide(segments ??= SetFor(Segments, group), group, owners[cell], side);
        }
        if (MesherCells.PointsOf(mesh, group, cell => owners[cell] >= 0) is { Length: > 0 } points)
            AddNodes(group, points);
    }

    private void AddNodes(Group group, ReadOnlySpan<int> points)
    {
        List<long> numbers = SetFor(Nodes, group);
        foreach (int point in points)
            numbers.Add(mesh.PointNumber(point));
    }

    private void AddSide(List<long> segments, Group group, int cell, int side)
    {
        ReadOnlySpan<int> corners = mesh.Cells.Side(cell, side, stackalloc int[4]);
        if (corners.Length > 1)
            AddSegment(segments, corners);
        else
            trimmed.Add(group.Label);
    }

    // A triangle or an edge repeats its last node.
    private void AddSegment(List<long> segments, ReadOnlySpan<int> corners)
    {
        for (int k = 0; k < 4; k++)
            segments.Add(mesh.PointNumber(corners[Math.Min(k, corners.Length - 1)]));
    }

    private sealed record Set(string Kind, Group Group, List<long> Numbers);
}
