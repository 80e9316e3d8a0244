namespace MeshHub.Formats.Abaqus;

/// <summary>
/// The normals that a deck gives to the nodes of shells and beams, element by element. A new node gets the blend of its parents'
/// normals if they all have one, and else the solver works it out, as for those.
/// </summary>
internal sealed class Normals : IStatements
{
    private readonly List<(Passage Passage, OrderedDictionary<int, Dictionary<int, Vec3>> Cells)> all = [];

    public Normals(List<Passage> passages, DeckIndex index, ModelNeeds needs)
    {
        foreach (Passage passage in passages)
        {
            OrderedDictionary<int, Dictionary<int, Vec3>> cells = [];
            foreach (Row row in passage.Rows)
            {
                HashSet<int> points = [.. index.Nodes(passage.Scope, row[1])?.Items ?? []];
                int[] named = index.Elements(passage.Scope, row[0])?.Items ?? [];
                if (!(Row.IsReal(row[2], out double x) & Row.IsReal(row[3], out double y) & Row.IsReal(row[4], out double z)))
                    needs.Forbid(row.Place, "the normal is not in the deck as numbers", [], named);
                foreach (int cell in named)
                {
                    if (cells.TryAdd(cell, []))
                        needs.Label(cell, (passage, cell));
                    foreach (int point in index.Source.Cells[cell].ToArray().Where(points.Contains))
                        cells[cell][point] = new(x, y, z);
                }
            }
            all.Add((passage, cells));
        }
    }

    public void Amend(Draft draft)
    {
        Succession now = draft.Now;
        foreach ((Passage passage, OrderedDictionary<int, Dictionary<int, Vec3>> cells) in all)
        {
            if (!draft.Names.IsFlattening && cells.Keys.All(now.IsIntact) &&
                passage.Rows.TrueForAll(row => now.IsUnchanged || Row.IsInt(row[1], out _)))
                continue;
            passage.Rows.ForEach(row => draft.Replace(passage, row, []));
            foreach ((int cell, Dictionary<int, Vec3> normals) in cells)
            {
                foreach (int child in now.Children(cell))
                {
                    foreach (int point in now.Mesh.Cells[child])
                    {
                        if (NormalAt(point, normals, now) is not { } normal)
                            continue;
                        normal = draft.Names.Direction(normal, passage);
                        draft.Append(passage, $"{draft.Names.Element(child, passage)}, {draft.Names.Node(point, passage)}, " +
                            $"{Records.Real(normal.X)}, {Records.Real(normal.Y)}, {Records.Real(normal.Z)}");
                    }
                }
            }
        }
    }

    private static Vec3? NormalAt(int point, Dictionary<int, Vec3> normals, Succession now)
    {
        if (normals.TryGetValue(now.Origins[point], out Vec3 own))
            return own;
        int row = now.Blends.RowOf(point);
        int[] parents = row < 0 ? [] : now.Blends.Parents[row].ToArray();
        return parents.Length == 0 || !parents.All(normals.ContainsKey) ? null
            : parents.Select((parent, k) => now.Blends.Weight(row, k) * normals[parent].Normalized()).Aggregate((a, b) => a + b)
            .Normalized();
    }
}
