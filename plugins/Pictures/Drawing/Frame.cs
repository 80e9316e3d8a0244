using System.Numerics;

namespace MeshHub.Plugins.Pictures;

/// <summary>The pixels that the mesh may cover. The right and bottom ones are the first outside.</summary>
internal readonly record struct Frame(int Left, int Top, int Right, int Bottom)
{
    /// <summary>Whether the box around some points reaches into the frame.</summary>
    public bool Meets(Vector3[] points, ReadOnlySpan<int> some)
    {
        Vector3 least = new(float.PositiveInfinity), most = -least;
        foreach (int point in some)
            (least, most) = (Vector3.Min(least, points[point]), Vector3.Max(most, points[point]));
        return most.X >= Left && least.X <= Right && most.Y >= Top && least.Y <= Bottom;
    }

    /// <summary>Shortens a line to its part within the frame. False if it has none.</summary>
    public bool Clip(ref Vector3 from, ref Vector3 to)
    {
        double start = 0, end = 1;
        for (int axis = 0; axis < 2; axis++)
        {
            (double low, double high) = axis == 0 ? (Left, Right) : (Top, Bottom);
            double along = (double)to[axis] - from[axis], a = (low - from[axis]) / along, b = (high - from[axis]) / along;
            if (along != 0)
                (start, end) = (Math.Max(start, Math.Min(a, b)), Math.Min(end, Math.Max(a, b)));
            else if (from[axis] < low || from[axis] > high)
                return false;
        }
        (from, to) = (Between(from, to, start), Between(from, to, end));
        return start <= end;
    }

    public IEnumerable<Stroke> Outline(float width, Vector3 color)
    {
        Vector2[] corners = [new(Left, Top), new(Right, Top), new(Right, Bottom), new(Left, Bottom)];
        return corners.Select((corner, k) => new Stroke(corner, corners[(k + 1) % 4], width, color));
    }

    // Under a strong zoom the ends are millions of pixels away, which floats alone would miss by whole pixels.
    private static Vector3 Between(Vector3 from, Vector3 to, double share) => new((float)double.Lerp(from.X, to.X, share),
        (float)double.Lerp(from.Y, to.Y, share), (float)double.Lerp(from.Z, to.Z, share));
}
