namespace MeshHub.Formats.Abaqus;

/// <summary>The axes that *TRANSFORM gives to nodes, along which their supports, loads and equations are measured.</summary>
internal sealed class NodeAxes
{
    private readonly Succession now;
    private readonly Dictionary<int, Transform> ofSource = [], ofPresent = [];

    public NodeAxes(DeckModel model, Draft draft)
    {
        now = draft.Now;
        foreach (Passage passage in model.Passages.Where(passage => passage.Keyword.Name == "TRANSFORM" && !now.IsUnchanged))
        {
            if (model.Index.Nodes(passage.Scope, passage.Keyword["NSET"] ?? "") is not { } target ||
                passage.Rows is not [var row, ..])
                continue;
            double At(int k) => Row.IsReal(row[k], out double value) ? value : double.NaN;
            var transform = new Transform(passage.Keyword.Choice("TYPE") is [var kind, ..] ? kind
                : 'R', new(At(0), At(1), At(2)), new(At(3), At(4), At(5)));
            Array.ForEach(target.Items, point => ofSource[point] = transform);
            foreach (int point in draft.Present(target))
                ofPresent[point] = transform;
        }
    }

    /// <summary>The axes of a present point; null for the global ones.</summary>
    public Frame? At(int point)
    {
        if (!ofPresent.TryGetValue(point, out Transform? transform))
            return null;
        (char kind, Vec3 a, Vec3 b) = transform;
        Vec3 arm = now.Mesh.Points[point] - a, axis = b - a;
        return kind switch
        {
            'C' => Frame.Along(default, axis, arm) ?? Frame.Along(default, axis, Frame.Global.X)
                ?? Frame.Along(default, axis, Frame.Global.Y),
            'S' => Frame.Along(default, arm.Cross(axis.Cross(arm)), arm),
            _ => Frame.Along(default, a.Cross(b), a),
        };
    }

    /// <summary>
    /// Fails if a new node has other axes than one of its parents, so that a direction would change its meaning.
    /// </summary>
    public void RequireSame(int row, Place place, string title)
    {
        Transform? own = ofPresent.GetValueOrDefault(now.Blends.Children[row]);
        foreach (int parent in ofSource.Count > 0 ? now.Blends.Parents[row] : default)
        {
            if (ofSource.GetValueOrDefault(parent) != own)
            {
                throw place.Error(
                    $"{title} reaches new nodes beside node {now.Source.PointNumber(parent)}, between nodes to which " +
                    "*TRANSFORM gives different axes; give them all one transform");
            }
        }
    }

    private sealed record Transform(char Kind, Vec3 A, Vec3 B);
}
