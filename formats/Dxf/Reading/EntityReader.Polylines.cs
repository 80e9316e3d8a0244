using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Dxf;

// POLYLINE is four entities in one: a plane curve with bulges, a space curve, a grid of quads, and an indexed mesh.
internal sealed partial class EntityReader
{
    private const int Closed = 1, SplineFitted = 4, InSpace = 8, Grid = 16, ClosedInN = 32, Polyface = 64;
    private const int ControlVertex = 16, MeshVertex = 64, PolyfaceVertex = 128;

    private readonly List<Vertex> vertices = [];
    private readonly List<int> faceIndices = [];
    private bool verticesAreSound, verticesHaveWidth;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadVertices()
    {
        vertices.Clear();
        faceIndices.Clear();
        (verticesAreSound, verticesHaveWidth) = (true, false);
        while (reader.Code == 0 && reader.Is("VERTEX"u8))
        {
            vertex.Read(reader);
            verticesAreSound &= vertex.IsSound;
            verticesHaveWidth |= vertex[40] > 0 || vertex[41] > 0;

            // The sign of an index only hides an edge. Some programs flag their face records as vertices.
            if ((entity.Flags & Polyface) != 0 &&
                (vertex[71] != 0 || (vertex.Flags & (MeshVertex | PolyfaceVertex)) == PolyfaceVertex))
            {
                for (int code = 71; code <= 74; code++)
                    faceIndices.Add((int)Math.Abs(vertex[code]));
            }
            else
            {
                vertices.Add(new(vertex.Point(10), vertex[42], (vertex.Flags & ControlVertex) != 0));
            }
        }
    }

    private bool AddPolyline()
    {
        if ((entity.Flags & Polyface) != 0)
            return AddPolyface();

        // A smoothed polyline lists its control points among the fitted ones.
        bool fitted = vertices.Exists(v => !v.IsControl) && vertices.RemoveAll(v => v.IsControl) > 0;
        if ((entity.Flags & Grid) != 0)
            return fitted && (entity.Flags & SplineFitted) != 0
                ? AddGrid((int)entity[73], (int)entity[74])
                : AddGrid((int)entity[71], (int)entity[72]);
        bool inSpace = (entity.Flags & InSpace) != 0;
        double elevation = entity[30] != 0 ? entity[30] : entity[38, vertices.Count > 0 ? vertices[0].Point.Z : 0];
        for (int i = 0; i < vertices.Count; i++)
            vertices[i] = inSpace
                ? vertices[i] with { Bulge = 0 }
                : vertices[i] with { Point = vertices[i].Point with { Z = elevation } };
        return AddPath("POLYLINE", inSpace ? Affine.Identity : entity.Frame);
    }

    private bool AddLightPolyline()
    {
        vertices.Clear();
        foreach (Tag tag in entity.Tags)
        {
            if (tag.Code == 10)
                vertices.Add(new(new(tag.Value, 0, entity[38]), 0, false));
            else if (tag.Code == 20 && vertices.Count > 0)
                vertices[^1] = vertices[^1] with { Point = vertices[^1].Point with { Y = tag.Value } };
            else if (tag.Code == 42 && vertices.Count > 0)
                vertices[^1] = vertices[^1] with { Bulge = tag.Value };
        }
        return AddPath("LWPOLYLINE", entity.Frame);
    }

    private bool AddPath(string type, Affine frame)
    {
        bool any = false;
        for (int i = 0; i < vertices.Count - ((entity.Flags & Closed) != 0 ? 0 : 1); i++)
        {
            Vec3 start = vertices[i].Point, end = vertices[(i + 1) % vertices.Count].Point;
            if (start == end)
                continue;
            any = true;

            // The centre of a flatter arc is so far away that rounding would outweigh the bulge.
            if (Math.Abs(vertices[i].Bulge) < 1e-8)
                block.AddCell(entity.Pen, frame.Point(start), frame.Point(end));
            else
                AddCurve(EllipticArc.OfBulge(start, end, vertices[i].Bulge).Mapped(frame));
        }
        return any || Omit(Omission.Collapsed, type);
    }

    private bool AddGrid(int m, int n)
    {
        if (m < 1 || n < 1 || (long)m * n > vertices.Count)
            return false;
        Vec3 At(int i, int j) => vertices[(i % m * n) + (j % n)].Point;
        for (int i = 0; i < ((entity.Flags & Closed) != 0 ? m : m - 1); i++)
        {
            for (int j = 0; j < ((entity.Flags & ClosedInN) != 0 ? n : n - 1); j++)
                block.AddFace(entity.Pen, [At(i, j), At(i + 1, j), At(i + 1, j + 1), At(i, j + 1)]);
        }
        return true;
    }

    // A face with a wrong index is left out, and the others are kept.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool AddPolyface()
    {
        bool sound = true;
        Span<Vec3> corners = stackalloc Vec3[4];
        for (int face = 0; face < faceIndices.Count; face += 4)
        {
            int count = 0;
            for (int k = 0; k < 4 && count >= 0; k++)
            {
                if (faceIndices[face + k] > vertices.Count)
                    (count, sound) = (-1, false);
                else if (faceIndices[face + k] > 0)
                    corners[count++] = vertices[faceIndices[face + k] - 1].Point;
            }
            if (count >= 0)
                block.AddFace(entity.Pen, corners[..count]);
        }
        return sound;
    }

    private readonly record struct Vertex(Vec3 Point, double Bulge, bool IsControl);
}
