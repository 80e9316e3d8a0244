namespace MeshHub.Planar;

/// <summary>A point or direction in a plane. Points are ordered by x, then y.</summary>
internal readonly record struct Vec2(double X, double Y) : IComparable<Vec2>
{
    public double LengthSquared => (X * X) + (Y * Y);

    public double Length => Math.Sqrt(LengthSquared);

    /// <summary>Turned anticlockwise by a right angle.</summary>
    public Vec2 Left => new(-Y, X);

    public static Vec2 operator +(Vec2 a, Vec2 b) => new(a.X + b.X, a.Y + b.Y);

    public static Vec2 operator -(Vec2 a, Vec2 b) => new(a.X - b.X, a.Y - b.Y);

    public static Vec2 operator *(Vec2 a, double s) => new(a.X * s, a.Y * s);

    public double Dot(Vec2 b) => (X * b.X) + (Y * b.Y);

    public double Cross(Vec2 b) => (X * b.Y) - (Y * b.X);

    /// <summary>The angle anticlockwise from this direction to another, from -pi to pi.</summary>
    public double AngleTo(Vec2 b) => Math.Atan2(Cross(b), Dot(b));

    public int CompareTo(Vec2 other) => X != other.X ? X.CompareTo(other.X) : Y.CompareTo(other.Y);
}

/// <summary>The measures of an anticlockwise triangle.</summary>
internal readonly record struct PlaneTriangle(Vec2 A, Vec2 B, Vec2 C)
{
    public double Area => 0.5 * (B - A).Cross(C - A);

    public Vec2 Centroid => A + ((B - A + (C - A)) * (1.0 / 3));

    public double LongestSquared => Math.Max((B - A).LengthSquared, Math.Max((C - B).LengthSquared, (A - C).LengthSquared));

    /// <summary>The sine of the smallest angle; negative for a triangle that is clockwise.</summary>
    public double LeastSine
    {
        get
        {
            double ab = (B - A).LengthSquared, bc = (C - B).LengthSquared, ca = (A - C).LengthSquared;
            return 2 * Area / Math.Sqrt(Math.Max(ab * bc, Math.Max(bc * ca, ca * ab)));
        }
    }

    /// <summary>The way from <see cref="A"/> to the centre of the circle through the corners.</summary>
    public Vec2 ToCircumcenter => (((B - A) * (C - A).LengthSquared) - ((C - A) * (B - A).LengthSquared)).Left * (0.25 / Area);

    /// <summary>The weights of the corners whose blend is a point.</summary>
    public Vec3 Weights(Vec2 p)
    {
        double b = (p - A).Cross(C - A) / (2 * Area), c = (B - A).Cross(p - A) / (2 * Area);
        return new(1 - b - c, b, c);
    }

    /// <summary>The area that two triangles share: this one is clipped by each side of the other.</summary>
    public double Overlap(PlaneTriangle other)
    {
        Span<Vec2> polygon = stackalloc Vec2[24], clipped = stackalloc Vec2[24];
        (polygon[0], polygon[1], polygon[2]) = (default, B - A, C - A);
        ReadOnlySpan<Vec2> corners = [other.A - A, other.B - A, other.C - A, other.A - A];
        int count = 3;
        for (int side = 0; side < 3; side++)
        {
            Vec2 start = corners[side], along = corners[side + 1] - start;
            int kept = 0;
            for (int k = 0; k < count; k++)
            {
                Vec2 p = polygon[k], q = polygon[k + 1 == count ? 0 : k + 1];
                double here = along.Cross(p - start), there = along.Cross(q - start);
                if (here >= 0)
                    clipped[kept++] = p;
                if ((here > 0 && there < 0) || (here < 0 && there > 0))
                    clipped[kept++] = p + ((q - p) * (here / (here - there)));
            }
            clipped[..(count = kept)].CopyTo(polygon);
        }
        double twice = 0;
        for (int k = 2; k < count; k++)
            twice += (polygon[k - 1] - polygon[0]).Cross(polygon[k] - polygon[0]);
        return twice / 2;
    }
}
