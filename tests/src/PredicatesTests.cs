using System.Numerics;
using MeshHub.Planar;

namespace MeshHub.Tests;

/// <summary>The planar predicates against whole-number arithmetic, on points that are within rounding of a tie.</summary>
public class PredicatesTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(4e6)]
    public void Signs_are_exact(double offset) => Rounds.ForSeeds(4, random =>
    {
        for (int i = 0; i < 300; i++)
        {
            Vec2[] line =
                [.. Enumerable.Range(0, 3).Select(_ => new Vec2(offset + 1, 2) + (new Vec2(0.3, 0.7) * random.Next(20)))];
            Assert.Equal(Orientation(line[0], line[1], line[2]).Sign,
                Math.Sign(Predicates.Orientation(line[0], line[1], line[2])));

            Vec2[] p = [.. Enumerable.Range(0, 4).Select(k => double.SinCosPi((k + (random.Next(4) / 4.0)) / 2))
                .Select(turn => new Vec2(offset + 3 + turn.CosPi, 2 + turn.SinPi))];
            BigInteger lifted = Enumerable.Range(0, 3).Aggregate(BigInteger.Zero, (sum, k) => sum +
                ((BigInteger.Pow(Whole(p[k].X) - Whole(p[3].X), 2) + BigInteger.Pow(Whole(p[k].Y) - Whole(p[3].Y), 2)) *
                Orientation(p[(k + 1) % 3], p[(k + 2) % 3], p[3])));
            Assert.Equal(lifted.Sign > 0, Predicates.InCircle(p[0], p[1], p[2], p[3]));
        }
    });

    [Fact]
    public void A_constrained_triangulation_has_every_piece_and_is_Delaunay_elsewhere() => Rounds.ForSeeds(20, random =>
    {
        // A coarse lattice has many points on one line, on one circle and at one place.
        List<Vec2> points = [.. Enumerable.Range(0, 120).Select(_ => new Vec2(random.Next(14) * 0.1, random.Next(14) * 0.1))];
        var made =
            new ConstrainedTriangulation(points, [.. Enumerable.Range(0, 8).Select(k => new Piece(k, 0, 1, 2 * k, (2 * k) + 1))]);
        TriangleMesh mesh = made.Mesh;

        Assert.Equal((2 * points.Distinct().Count()) + 1, mesh.Count);
        Assert.All(Enumerable.Range(0, 8).Except(made.Conflicts.Select(conflict => conflict.Piece)), k => Assert.Equal(
            new[] { points[2 * k], points[(2 * k) + 1] }.Order(),
            new[] { mesh.ShapeFrom(mesh.Pieces[k].Edge).A, mesh.ShapeFrom(mesh.Pieces[k].Edge).B }.Order()));
        for (int edge = 0; edge < 3 * mesh.Count; edge++)
        {
            Assert.True(mesh.Side(edge, mesh.Points[mesh.Apex(edge)]) > 0);
            Assert.False(mesh.Twin(edge) >= 0 && mesh.PieceOn(edge) < 0 &&
                mesh.Encircles(edge / 3, mesh.Points[mesh.Apex(mesh.Twin(edge))]));
        }
    });

    private static BigInteger Whole(double value) => new(Math.ScaleB(value, 60));

    private static BigInteger Orientation(Vec2 a, Vec2 b, Vec2 c) =>
        ((Whole(b.X) - Whole(a.X)) * (Whole(c.Y) - Whole(a.Y))) - ((Whole(b.Y) - Whole(a.Y)) * (Whole(c.X) - Whole(a.X)));
}
