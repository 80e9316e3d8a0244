using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Dxf;

/// <summary>
/// Reads a sequence of entities into a <see cref="Block"/>. An entity whose numbers make no sense is counted and left
/// out; only a broken stream of tags is an error.
/// </summary>
internal sealed partial class EntityReader(TagReader reader, NameDecoder names, Block block)
{
    private readonly Record entity = new(names), vertex = new(names);

    /// <summary>Reads up to the end of the block or section, or to the first entity at or after a position.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ReadUntil(long end = long.MaxValue)
    {
        while (reader.Code == 0 && reader.Position < end)
        {
            long position = reader.Position;
            string type = reader.Value.SequenceEqual("3DFACE"u8)
                ? "3DFACE"
                : TextDecoding.Excerpt(reader.Value).ToUpperInvariant();
            if (type is "ENDSEC" or "ENDBLK" or "BLOCK" or "SECTION" or "EOF")
                break;
            entity.Read(reader);
            if (type == "POLYLINE")
                ReadVertices();
            if (entity[67] == 1)
            {
                if (type is not ("VIEWPORT" or "SEQEND"))
                    block.Omitted.Add(Omission.PaperSpace, type);
            }
            else if (entity[60] == 1)
            {
                // Such are the other states of a dynamic block.
                if (type != "SEQEND")
                    block.Omitted.Add(Omission.Invisible, type);
            }
            else if (!Add(type))
            {
                block.Omitted.Add(Omission.Damaged, type);
                block.Omitted.FirstDamage = Math.Min(block.Omitted.FirstDamage, position);
            }
            else
            {
                CountStyle(type);
            }
        }
        block.Finish();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CountStyle(string type)
    {
        const int ByLayer = 256;
        block.HasColours |= entity[62, ByLayer] is not (0 or ByLayer) || entity.HasTrueColour;
        if (entity[39] != 0 && type is "LINE" or "POINT" or "CIRCLE" or "ARC" or "LWPOLYLINE" or "POLYLINE")
            block.Omitted.Add(Omission.Thickness, type);
        if (type is "LWPOLYLINE" or "POLYLINE" && (HasWidth(entity) || (type == "POLYLINE" && verticesHaveWidth)))
            block.Omitted.Add(Omission.Width, type);
    }

    private static bool HasWidth(Record record)
    {
        foreach (Tag tag in record.Tags)
        {
            if (tag is { Code: 40 or 41 or 43, Value: > 0 })
                return true;
        }
        return false;
    }

    // False for a damaged entity.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Add(string type) => type switch
    {
        "3DFACE" => entity.IsSound && AddFace(),
        "LINE" => entity.IsSound && AddLine(),
        "POINT" when !entity.Pen.Layer.Equals("DEFPOINTS", StringComparison.OrdinalIgnoreCase) => entity.IsSound && AddPoint(),
        "CIRCLE" or "ARC" => entity.IsSound && AddArc(type),
        "ELLIPSE" => entity.IsSound && AddEllipse(),
        "SPLINE" => entity.IsSound && AddSpline(),
        "LWPOLYLINE" => entity.IsSound && AddLightPolyline(),
        "POLYLINE" => entity.IsSound && verticesAreSound && AddPolyline(),
        "MESH" => entity.IsSound && AddMesh(),
        "INSERT" => entity.IsSound && AddInsert(),
        "SEQEND" => true,
        "3DSOLID" or "BODY" or "REGION" or "SURFACE" or "PLANESURFACE" or "EXTRUDEDSURFACE" or "LOFTEDSURFACE" or
            "REVOLVEDSURFACE" or "SWEPTSURFACE" or "NURBSURFACE" => Omit(Omission.Solid, type),
        _ => Omit(Omission.NoGeometry, type),
    };

    private bool Omit(Omission why, string type)
    {
        block.Omitted.Add(why, type);
        return true;
    }

    private bool AddCurve(Curve curve)
    {
        block.Strokes.Add(new(curve, entity.Pen));
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool AddFace()
    {
        block.AddFace(entity.Pen, [entity.Point(10), entity.Point(11), entity.Point(12), entity.Point(entity.Has(13) ? 13 : 12)]);
        return true;
    }

    private bool AddLine()
    {
        if (entity.Point(10) == entity.Point(11))
            return Omit(Omission.Collapsed, "LINE");
        block.AddCell(entity.Pen, entity.Point(10), entity.Point(11));
        return true;
    }

    private bool AddPoint()
    {
        block.AddCell(entity.Pen, entity.Point(10));
        return true;
    }

    private bool AddArc(string type)
    {
        double radius = Math.Abs(entity[40]), from = type == "ARC" ? entity[50] : 0, to = type == "ARC" ? entity[51, 360] : 360;
        return radius == 0 || Math.Abs(to - from) < 1e-9
            ? Omit(Omission.Collapsed, type)
            : AddCurve(EllipticArc.Between(entity.Point(10), new(radius, 0, 0), new(0, radius, 0), from / 180, to / 180)
                .Mapped(entity.Frame));
    }

    // Unlike an arc, an ellipse is given in world coordinates. Its extrusion only says which way it turns.
    private bool AddEllipse()
    {
        Vec3 major = entity.Point(11), minor = entity.Frame.Z.Cross(major).Normalized() * (major.Length * entity[40, 1]);
        return major == default
            ? Omit(Omission.Collapsed, "ELLIPSE")
            : AddCurve(EllipticArc.Between(entity.Point(10), major, minor, entity[41] / Math.PI, entity[42, Math.Tau] / Math.PI));
    }

    private bool AddSpline()
    {
        bool closed = (entity.Flags & 1) != 0;
        Nurbs? spline = Nurbs.Of((int)entity[71, 3], entity.All(40), Record.Points(entity.Tags, 10), entity.All(41), closed)
            ?? Nurbs.Through(Record.Points(entity.Tags, 11), entity.Point(12), entity.Point(13), closed);
        return spline is not null && AddCurve(spline);
    }

    private bool AddInsert()
    {
        (double sin, double cos) = double.SinCosPi(entity[50] / 180);
        Affine frame = entity.Frame;
        Vec3 x = frame.Direction(new(cos, sin, 0)), y = frame.Direction(new(-sin, cos, 0));
        double Scale(int code) => entity[code] == 0 ? 1 : entity[code];
        int Copies(int code, int spacing) => entity[spacing] == 0 ? 1 : Math.Max((int)entity[code], 1);

        // The spacing of an array turns with the block but is not scaled.
        var placement = new Affine(x * Scale(41), y * Scale(42), frame.Z * Scale(43), frame.Point(entity.Point(10)));
        block.Inserts.Add(
            new(entity.Name, entity.Pen, placement, Copies(70, 44), Copies(71, 45), x * entity[44], y * entity[45]));
        return true;
    }

    // After the vertices (92), code 93 starts the face list: each face's number of corners, then their indices.
    private bool AddMesh()
    {
        ReadOnlySpan<Tag> tags = entity.Tags;
        int at = 0;
        bool smoothed = false;
        for (; at < tags.Length && tags[at].Code != 93; at++)
            smoothed |= tags[at] is { Code: 91, Value: > 0 };
        Vec3[] points = Record.Points(tags[..at], 10);
        int end = ++at;
        while (end < tags.Length && tags[end].Code == 90 && end - at < tags[at - 1].Value)
            end++;
        var corners = new Vec3[4];
        while (at < end)
        {
            int count = (int)tags[at++].Value;
            if (count < 0 || count > end - at)
                return false;
            corners = count > corners.Length ? new Vec3[count] : corners;
            for (int k = 0; k < count; k++)
            {
                if (tags[at++].Value is not (>= 0 and var index) || index >= points.Length)
                    return false;
                corners[k] = points[(int)index];
            }
            block.AddFace(entity.Pen, corners.AsSpan(0, count));
        }
        return !smoothed || Omit(Omission.Subdivision, "MESH");
    }
}
