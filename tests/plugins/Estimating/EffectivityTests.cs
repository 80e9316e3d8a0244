namespace MeshHub.Tests;

/// <summary>Sets the estimate beside the true error of finite element solutions, on shaken meshes of every cell type.</summary>
public sealed class EffectivityTests(Xunit.Abstractions.ITestOutputHelper output)
{
    public static TheoryData<CellShape, int, bool, bool> Cases
    {
        get
        {
            TheoryData<CellShape, int, bool, bool> cases = [];
            foreach (CellShape shape in (CellShape[])[CellShape.Triangle, CellShape.Quad, CellShape.Tetrahedron,
                CellShape.Pyramid, CellShape.Wedge, CellShape.Hexahedron])
            {
                foreach (bool isElastic in (bool[])[false, true])
                {
                    cases.Add(shape, 1, false, isElastic);
                    cases.Add(shape, 2, false, isElastic);
                    if (!new CellType(shape).IsSimplex)
                        cases.Add(shape, 2, true, isElastic);
                }
            }
            return cases;
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_estimate_is_within_a_fifth_of_the_true_error(CellShape shape, int order, bool serendipity, bool isElastic)
    {
        var solved = new Galerkin(Cube(shape, order, serendipity), isElastic);
        Mesh mesh = solved.Mesh;
        CellType type = mesh.Cells.TypeOf(mesh.Body()[0]);
        Vec3 center = shape == CellShape.Pyramid ? new(0.5, 0.5, 0.25)
            : ReferenceCell.Nodes(shape).Aggregate((a, b) => a + b) / type.CornerCount;
        Field atNodes = OnCells(solved, ReferenceCell.Nodes(type), FieldLocation.CellNode);
        Field averaged = Averaged(mesh, atNodes);
        (double[], double) ofStress = solved.TrueError(isStress: true);

        List<(string Input, double Ratio)> ratios =
        [
            ("solution", Effectivity(mesh, solved.TrueError(isStress: false), solved.Solution)),
            ("cell nodes", Effectivity(mesh, ofStress, atNodes)),
            ("integration points", Effectivity(mesh, ofStress, OnCells(solved, SolverPoints(type, center), FieldLocation.Cell))),
            ("cells", Effectivity(mesh, solved.TrueError(isStress: true, center), OnCells(solved, [center], FieldLocation.Cell))),
            ("averages", Effectivity(mesh, ofStress, averaged)),
            ("averages beside the solution", Effectivity(mesh, ofStress, averaged, solved.Solution)),
        ];

        output.WriteLine(string.Join(", ", ratios.Select(found => $"{found.Input} {found.Ratio:F2}")));
        Assert.All(ratios, found => Assert.InRange(found.Ratio, 0.8, 1.2));
    }

    [Theory]
    [InlineData(CellShape.Triangle, 2, "CPE6")]
    [InlineData(CellShape.Quad, 1, "CPE4")]
    [InlineData(CellShape.Quad, 2, "CPE8")]
    [InlineData(CellShape.Tetrahedron, 1, "C3D4")]
    [InlineData(CellShape.Tetrahedron, 2, "C3D10")]
    [InlineData(CellShape.Wedge, 2, "C3D15")]
    [InlineData(CellShape.Hexahedron, 1, "C3D8")]
    [InlineData(CellShape.Hexahedron, 2, "C3D20")]
    public void So_is_the_estimate_from_what_CalculiX_writes(CellShape shape, int order, string element)
    {
        using var scratch = new Scratch();
        var solved = new Galerkin(Cube(shape, order, serendipity: order == 2), isElastic: true);
        Mesh mesh = solved.Mesh.Stage("group", ("name", "body"), ("where", "true"));
        IEnumerable<string> supports = solved.Held.Select(held => FormattableString.Invariant(
            $"{mesh.PointNumber(held.Point)}, {held.Axis + 1}, {held.Axis + 1}, {held.Value:E10}"));
        string deck = scratch.Write("job.inp", $"""
            *INCLUDE, INPUT=mesh.inp
            *MATERIAL, NAME=M
            *ELASTIC
            2.6, 0.3
            *SOLID SECTION, ELSET=body, MATERIAL=M
            *STEP
            *STATIC
            *BOUNDARY
            {string.Join('\n', supports)}
            *NODE FILE, OUTPUT=2D
            U, RF
            *EL FILE, OUTPUT=2D
            S
            *EL PRINT, ELSET=body
            S
            *END STEP

            """);

        mesh = Product.Host.Run(Pipeline.From(mesh).With("allow-exec", true)
            .Exec(["ccx", "job"], ("files", deck), ("mesh", "mesh.inp"),
                ("to", "calculix"), ("surfaces", true), ("types", element), ("result", "job.frd"), ("result", "job.dat"))).Mesh;

        (double[], double) truth = solved.TrueError(isStress: true);
        double[] ratios =
        [
            Effectivity(mesh, solved.TrueError(isStress: false), mesh.FieldNamed("DISP")),
            Effectivity(mesh, truth, mesh.FieldNamed("stresses")),
            Effectivity(mesh, truth, mesh.FieldNamed("STRESS"), mesh.FieldNamed("FORC"), mesh.FieldNamed("DISP")),
            Effectivity(mesh, truth, mesh.FieldNamed("STRESS")),
        ];
        output.WriteLine(string.Join(", ", ratios.Select(ratio => $"{ratio:F2}")));
        Assert.All(ratios, ratio => Assert.InRange(ratio, 0.8, 1.2));
        Assert.Contains("again from 'DISP'", Assert.Single(mesh.RunStage("estimate", ("field", "STRESS")).Warnings));
    }

    private static double Effectivity(Mesh mesh, (double[] Errors, double Norm) truth, params Field[] fields)
    {
        RunResult result = (mesh with { Fields = fields }).RunStage("estimate", ("field", fields[0].Name));
        double[] errors = result.Mesh.Values("error");
        double whole = Math.Sqrt(mesh.Body().Sum(cell => errors[cell] * errors[cell]));
        Assert.InRange(result.Steps[^1].Notes["error"] * truth.Norm / whole, 0.85, 1.15);
        return whole / Math.Sqrt(truth.Errors.Sum(error => error * error));
    }

    private static Mesh Cube(CellShape shape, int order, bool serendipity)
    {
        int n = new CellType(shape).Dimension == 2 ? 12 : order == 1 ? 6 : 4;
        Mesh mesh = shape switch
        {
            CellShape.Triangle => Samples.Triangles(n, seed: 1),
            CellShape.Quad => Samples.Quads(n, seed: 2),
            CellShape.Tetrahedron => Samples.Tetrahedra(n, seed: 3),
            CellShape.Hexahedron => Samples.Hexahedra(n, seed: 4),
            _ => Split(Samples.Hexahedra(n, seed: 5), shape),
        };
        mesh = new(mesh.Points, mesh.Cells);
        return order == 1 ? mesh : mesh.Stage("order", ("serendipity", serendipity));
    }

    private static Mesh Split(Mesh bricks, CellShape shape)
    {
        var builder = new MeshBuilder();
        builder.Points.AddRange(bricks.Points);
        foreach (int cell in bricks.Body())
        {
            int[] c = bricks.Cells[cell].ToArray();
            if (shape == CellShape.Wedge)
            {
                builder.Cells.AddRange(shape, [c[0], c[1], c[2], c[4], c[5], c[6], c[0], c[2], c[3], c[4], c[6], c[7]]);
                continue;
            }
            builder.Points.Add(bricks.Center(cell));
            for (int side = 0; side < 6; side++)
                builder.Cells.Add(shape,
                    [.. bricks.Cells.Side(cell, side, new int[4]).ToArray().Reverse(), builder.Points.Count - 1]);
        }
        return builder.Build();
    }

    // Where Abaqus has the integration points of its fully integrated elements.
    private static Vec3[] SolverPoints(CellType type, Vec3 center)
    {
        double[] line = Galerkin.Gauss(type.Shape == CellShape.Pyramid ? 2 : type.Order + 1);
        Vec3[] square = [.. line.SelectMany(y => line.Select(x => new Vec3(x, y, 0)))];
        Vec3[] Inset(CellShape shape, Vec3 middle, double share) =>
            [.. ReferenceCell.Nodes(shape).Select(corner => middle + (share * (corner - middle)))];
        Vec3[] Stacked(Vec3[] layer) => [.. line.SelectMany(z => layer.Select(at => at with { Z = z }))];
        return type.Shape switch
        {
            _ when type is { IsSimplex: true, Order: 1 } => [center],
            CellShape.Triangle => Inset(type.Shape, center, 0.5),
            CellShape.Tetrahedron => Inset(type.Shape, center, Math.Sqrt(0.2)),
            CellShape.Quad => square,
            CellShape.Wedge => Stacked(type.Order == 1 ? [center] : Inset(CellShape.Triangle, center, 0.5)),
            CellShape.Pyramid => [.. Stacked(square)
                .Select(at => new Vec3((at.Z / 2) + (at.X * (1 - at.Z)), (at.Z / 2) + (at.Y * (1 - at.Z)), at.Z))],
            _ => Stacked(square),
        };
    }

    private static Field OnCells(Galerkin solved, Vec3[] places, FieldLocation location)
    {
        Mesh mesh = solved.Mesh;
        int width = solved.Stress(mesh.Body()[0], places[0]).Length;
        IEnumerable<double> Rows(int cell) => mesh.Cells.TypeOf(cell).Dimension == mesh.Dimension
            ? places.SelectMany(at =>
                solved.Stress(cell, at.Z == 1 && mesh.Cells.TypeOf(cell).Shape == CellShape.Pyramid ? at with { Z = 0.99 } : at))
            : Enumerable.Repeat(double.NaN, width * (location == FieldLocation.Cell ? places.Length : mesh.Cells[cell].Length));
        return Field.Real(width == 3 ? "flux" : "stress", location, [.. Enumerable.Range(0, mesh.Cells.Count).SelectMany(Rows)],
            location == FieldLocation.Cell ? width * places.Length : width);
    }

    private static Field Averaged(Mesh mesh, Field atNodes)
    {
        int width = atNodes.Components;
        ILookup<int, int> rows = mesh.Body().SelectMany(cell => mesh.Cells[cell].ToArray()
            .Select((point, k) => (point, row: mesh.Cells.NodeOffset(cell) + k))).ToLookup(pair => pair.point, pair => pair.row);
        return Field.Real(atNodes.Name, FieldLocation.Point, [.. Enumerable.Range(0, mesh.Points.Length * width)
            .Select(i => rows[i / width].Average(row => atNodes.Last[(row * width) + (i % width)]))], width);
    }
}
