using System.Runtime.CompilerServices;

namespace MeshHub;

// What the faces and edges on patches say to the move of one of their corners.
internal sealed partial class MovingMesh
{
    // No face folds over, and none ends farther from its patch than is allowed or than it was.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool FollowsPatches(int point, Vec3 position, Guard guard)
    {
        if (guard == Guard.None)
            return true;

        // Where an earlier attempt has lost a measure, faces too must stay near their patches: sliding alone cuts corners.
        bool measure = guard == Guard.Quality || (Fidelity.Restraint.Factors is { Length: > 0 } factors && factors[point] < 1);
        Vec3 old = Points[point];
        double tolerance = Fidelity.Tolerances[feet[slots[point]].Piece];
        ReadOnlySpan<int> faces = features.PlaneNormal.LengthSquared == 0 ? features.Skin.PointCells[point] : default;
        foreach (int face in faces)
        {
            Arrays.Prefetch(in features.Skin.Corners(face)[0]);
            Arrays.Prefetch(in features.FacePatches[face]);
            Arrays.Prefetch(in facePieces[face]);
        }
        foreach (int face in faces)
        {
            ReadOnlySpan<int> loop = features.Skin.Corners(face);
            if (loop.Length < 3)
                continue;
            (Vec3 before, Vec3 after) = AreasOf(loop, point, position);
            if (before.Length is > 0 and var area && !(after.Dot(before) > 0.5 * area * after.Length))
                return false;
            if (!measure || !IsCurved(features.FacePatches[face]))
                continue;

            // Most faces are still over their own piece, which spares the search for what is near them.
            Vec3 center = Mesh.Center(loop), now = center + ((position - old) / loop.Length);
            if (!Shape.IsNear(now, facePieces[face], tolerance) &&
                Strays(point, position, center, now, features.FacePatches[face]))
                return false;
        }
        int patch = features.PointPatches[point];
        foreach (int other in measure && features.Ranks[point] == 1 && IsCurved(patch) ? neighbours[point] : default)
        {
            if (Strays(point, position, Vec3.Midpoint(old, Points[other]), Vec3.Midpoint(position, Points[other]), patch))
                return false;
        }
        return true;
    }

    // The area vectors of a face, before and after one of its corners goes to a position.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Vec3 Before, Vec3 After) AreasOf(ReadOnlySpan<int> loop, int point, Vec3 position)
    {
        Vec3 before = default, after = default, first = Points[loop[0]], last = Points[loop[1]];
        Vec3 newFirst = loop[0] == point ? position : first, newLast = loop[1] == point ? position : last;
        foreach (int corner in loop[2..])
        {
            Vec3 next = Points[corner], newNext = corner == point ? position : next;
            before += Simplex.AreaVector(first, last, next);
            after += Simplex.AreaVector(newFirst, newLast, newNext);
            (last, newLast) = (next, newNext);
        }
        return (before, after);
    }

    // The point itself is on the patch, so whatever is near it needs no search.
    private bool Strays(int point, Vec3 position, Vec3 was, Vec3 now, int patch)
    {
        Foot foot = feet[slots[point]];
        double Distance(Vec3 at) => (Shape.Project(at, patch, foot.Anchor, foot.Piece).Position - at).Length;
        double tolerance = Fidelity.Tolerances[foot.Piece];
        return (now - position).Length > tolerance && Distance(now) is var distance && distance > tolerance &&
            distance > Distance(was);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsCurved(int patch) => Shape.Flat[patch].LengthSquared == 0;
}
