namespace MeshHub.Formats.OpenFoam;

/// <summary>
/// Writes constant/polyMesh beside the output, which itself stays empty: inner faces first, then each patch. Whatever belongs to
/// an older mesh in that folder goes.
/// </summary>
internal sealed class PolyMeshWriter
{
    private const string Folder = "constant/polyMesh";
    private readonly OutputFile file;
    private readonly FoamOutput output;
    private readonly CaseFaces listed;
    private readonly FaceMesh faces;
    private readonly PatchPlan plan;

    // The face that goes to each place in the files.
    private int[] order = [];

    /// <param name="listed">The cells and faces.</param>
    /// <param name="up">The direction in which to extrude a flat mesh.</param>
    /// <param name="layer">The layer that it becomes.</param>
    /// <param name="types">The types of the groups.</param>
    /// <param name="file">The output.</param>
    /// <param name="root">The folder of a subdomain, with its slash; empty for a whole case.</param>
    public PolyMeshWriter(CaseFaces listed, Vec3 up, Layer layer, PatchTypes types, OutputFile file, string root)
    {
        (this.file, output, this.listed) = (file, new(file, root), listed);
        faces = listed.Mesh.Dimension == 3 ? listed.Faces : Extrusion.Of(listed.Faces, layer.Thickness * up, file);
        plan = new(listed, faces, layer, types, file);
        if (listed.Mesh.Dimension == 2 && !listed.Mesh.Metadata.ContainsKey(Layer.Key))
        {
            file.Lose("openfoam holds only solids: extruded the flat mesh to one cell of thickness " +
                $"{layer.Thickness:0.################} along {up}, with the empty patch '{plan.Patches[^1].Name}'");
        }
    }

    /// <summary>The faces of the files.</summary>
    public FaceMesh Faces => faces;

    private int InnerCount => listed.InnerCount - listed.Across.Length;

    public static void Write(Mesh mesh, string[] choices, OutputFile file)
    {
        Vec3 up = mesh.Dimension == 3 ? default : Extrusion.Direction(mesh, file);
        var types = new PatchTypes(choices, mesh);
        Layer layer = mesh.Dimension == 3 ? new(0, "", "") : Layer.Of(mesh);
        new PolyMeshWriter(CaseFaces.Of(new(mesh, up, file, types)), up, layer, types, file, "").Write([]);
    }

    /// <summary>Writes the files, with the patches of a subdomain's seams after the others.</summary>
    public void Write(Part[] seams)
    {
        plan.Patches.AddRange(seams);
        order = Arrays.Concatenate<int>([Arrays.Sequence(InnerCount), .. plan.Patches.ConvertAll(patch => patch.Members)]);
        OldCase.ReportMisfits(output.Root, file);
        foreach (string name in OpenFoamFormat.Extras)
            output.Remove(Folder, name);
        WritePoints();
        output.Write(Folder, "faces", output.IsBinary ? "faceCompactList" : "faceList", output.IsBinary, WriteFaces);
        WriteCells("owner", side: 0, faces.Count);
        WriteCells("neighbour", side: 1, InnerCount);
        WritePatches();
        foreach ((string name, string entry, GroupKind kind) in OpenFoamFormat.Zones)
            WriteZones(name, entry, kind);
        new FieldWriter(listed, plan.Patches, output, file).Write();
    }

    private void WritePoints() => output.Write(Folder, "points", "vectorField", output.IsBinary, text =>
        FoamOutput.List(text, faces.Points.Length, output.IsBinary, (part, start, end) =>
        {
            foreach (Vec3 point in faces.Points.Span[start..end])
                FoamOutput.Row(part, [point.X, point.Y, point.Z], output.IsBinary);
        }));

    private void WriteFaces(Emitter text)
    {
        if (!output.IsBinary)
        {
            FoamOutput.List(text, order.Length, binary: false, WriteTextFaces);
            return;
        }
        int[] offsets = new int[order.Length + 1], nodes = Arrays.Allocate<int>(faces.Nodes.Length);
        for (int i = 0; i < order.Length; i++)
        {
            faces[order[i]].CopyTo(nodes.AsSpan(offsets[i]));
            offsets[i + 1] = offsets[i] + faces[order[i]].Length;
        }
        FoamOutput.Labels(FoamOutput.Labels(text, offsets, binary: true), nodes, binary: true);
    }

    private void WriteTextFaces(Emitter text, int start, int end)
    {
        for (int i = start; i < end; i++)
        {
            Span<int> corners = faces[order[i]];
            text.Number(corners.Length);
            for (int k = 0; k < corners.Length; k++)
                text.Text(k == 0 ? '(' : ' ').Number(corners[k]);
            text.Text(')').Text('\n');
        }
    }

    private void WriteCells(string name, int side, int count)
    {
        int[] cells = Arrays.Allocate<int>(count);
        for (int i = 0; i < count; i++)
            cells[i] = faces.Cells[(2 * order[i]) + side];
        output.Write(Folder, name, "labelList", output.IsBinary, text => FoamOutput.Labels(text, cells, output.IsBinary),
            $"nPoints:{faces.Points.Length} nCells:{faces.CellCount} nFaces:{faces.Count} nInternalFaces:{InnerCount}");
    }

    private void WritePatches()
    {
        int start = InnerCount;
        WriteParts("boundary", "polyBoundaryMesh", plan.Patches, (text, patch) =>
        {
            text.Line($"        type            {patch.Type};");
            foreach ((string key, string value) in patch.Entries)
                text.Line($"        {key,-15} {PatchEntries.Closed(value)}");
            text.Line($"        nFaces          {patch.Members.Length};\n        startFace       {start};");
            start += patch.Members.Length;
        });
    }

    private void WriteZones(string name, string entry, GroupKind kind)
    {
        output.Remove(Folder, name);
        if (plan.Zones[(int)kind].Count == 0)
            return;
        int[] places = kind == GroupKind.Sides ? Arrays.Invert(order, order.Length) : [];
        WriteParts(name, "regIOobject", plan.Zones[(int)kind], (text, zone) =>
        {
            void List(string key, string type, int[] values) =>
                FoamOutput.Labels(text.Text($"        {key} List<{type}> "), values, binary: false).Line(";");
            text.Line($"        type {name[..^1]};");
            if (kind != GroupKind.Sides)
            {
                List(entry, "label", zone.Members);
                return;
            }
            int[] halves = Array.ConvertAll(zone.Members, half => (2 * places[half >> 1]) + (half & 1));
            Array.Sort(halves);
            List(entry, "label", Array.ConvertAll(halves, half => half >> 1));
            List("flipMap", "bool", Array.ConvertAll(halves, half => half & 1));
        });
    }

    // These files are always text, since people edit them.
    private void WriteParts(string name, string type, List<Part> parts, Action<Emitter, Part> write) =>
        output.Write(Folder, name, type, binary: false, text =>
        {
            text.Number(parts.Count).Line("\n(");
            foreach (Part part in parts)
            {
                text.Line($"    {part.Name}\n    {{");
                if (part.Group is { } group && Note(group, part.Name, hasType: name is "boundary" or "faceZones") is { } note)
                    text.Line($"        // {VersionedNotes.Mark} {part.Name} {note}");
                write(text, part);
                text.Line("    }");
            }
            text.Line(")");
        });

    private string? Note(Group group, string name, bool hasType)
    {
        group = hasType ? group with { Role = "" } : group;
        if (listed.Mesh.Dimension == 2)
            group = group with { Name = group.Label, Dimension = group.Kind == GroupKind.Points ? null : group.Dimension + 1 };
        return group.Name != name || group.Tag is not null || group.Role.Length > 0 ? GroupNote.Of(group) : null;
    }
}
