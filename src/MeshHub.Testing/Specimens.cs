namespace MeshHub.Testing;

/// <summary>A small mesh that tries one thing.</summary>
/// <param name="Name">What it tries.</param>
/// <param name="Mesh">The mesh.</param>
/// <param name="Plain">Whether every format must keep it, so that no reported loss excuses a difference.</param>
internal sealed record Specimen(string Name, Mesh Mesh, bool Plain = false);

/// <summary>
/// The meshes that the suites write. Numbers are exact in single precision, except where digits are what is tried.
/// </summary>
internal static class Specimens
{
    private const int HighestOrder = 4;

    /// <summary>Every cell type that a format declares, then each part of a mesh on triangles and on tetrahedra.</summary>
    public static IEnumerable<Specimen> For(FormatCapabilities capabilities)
    {
        var fit = new FormatFit("", capabilities, _ => { });
        CellType[] types = [.. AllTypes().Where(fit.Holds)];
        yield return new("no points or cells", new(default, new(0)));
        foreach (CellType type in types)
            yield return new($"one {type}", SideBySide([type]));
        yield return new("every linear shape", SideBySide([.. AllTypes().Where(type => type.Order == 1)]));
        foreach ((string name, Mesh body) in new[] { ("triangles", Triangles()), ("tetrahedra", Tetrahedra()) })
        {
            yield return new(name, body, Plain: true);
            foreach ((string part, Mesh mesh) in Positions(body).Concat(Groups(body)).Concat(Fields(body)).Concat(Records(body)))
                yield return new($"{name} with {part}", mesh);
        }
    }

    /// <summary>Meshes with as many parts at once as there are, so that a file of one has every kind of section.</summary>
    public static IEnumerable<Specimen> Rich(FormatCapabilities capabilities)
    {
        foreach ((string name, Mesh bare) in new[] { ("triangles", Triangles()), ("tetrahedra", Tetrahedra()) })
        {
            Mesh body = WithBoundary(bare);
            Mesh[] records = [.. Records(body).Select(record => record.Mesh)];
            yield return new($"{name} with every part", body with
            {
                Groups = [.. body.Groups, PointGroup(), SideGroup(), new("odd", GroupKind.Cells, [1, 3])],
                Fields = [.. Fields(body).Select(part => part.Mesh.Fields[0])],
                PointNumbers = records[0].PointNumbers,
                CellNumbers = records[0].CellNumbers,
                CellEntities = records[1].CellEntities,
                Periodic = records[2].Periodic,
                Hanging = records[3].Hanging,
            });
        }
        var fit = new FormatFit("", capabilities, _ => { });
        yield return new("every shape", SideBySide([.. AllTypes().Where(type => type.Order <= 2 && fit.Holds(type))]));
    }

    public static IEnumerable<CellType> AllTypes() =>
        from shape in Enum.GetValues<CellShape>()
        from order in Enumerable.Range(1,
            shape is CellShape.Vertex or CellShape.Polygon or CellShape.Polyhedron ? 1 : HighestOrder)
        from thin in (bool[])[false, true]
        let type = new CellType(shape, order, thin)
        where !thin || type.NodeCount < new CellType(shape, order).NodeCount
        select type;

    /// <summary>
    /// One reference cell of each type, apart from one another and scaled so that every node has whole coordinates.
    /// </summary>
    public static Mesh SideBySide(CellType[] types)
    {
        var builder = new MeshBuilder();
        foreach (CellType type in types)
        {
            Vec3[] nodes = type.Shape switch
            {
                CellShape.Polygon => [new(0, 0, 0), new(1, 0, 0), new(1, 0.5, 0), new(0.5, 1, 0), new(0, 0.5, 0)],
                CellShape.Polyhedron => ReferenceCell.Nodes(CellShape.Pyramid),
                _ => ReferenceCell.Nodes(type),
            };
            int[] points = Array.ConvertAll(nodes, node => builder.AddPoint(
                new(Math.Round(24 * node.X) + (32 * builder.Cells.Count), Math.Round(24 * node.Y), Math.Round(24 * node.Z))));
            if (type.Shape == CellShape.Polyhedron)
                builder.Cells.AddPolyhedron(points, [5, 4, 0, 3, 2, 1, 3, 0, 1, 4, 3, 1, 2, 4, 3, 2, 3, 4, 3, 3, 0, 4]);
            else
                builder.Cells.Add(type, points);
        }
        return builder.Build();
    }

    private static Mesh Triangles() => new(
        [new(0, 0, 0), new(1, 0, 0), new(2, 0, 0), new(0, 1, 0), new(1, 1, 0), new(2, 1, 0)],
        new(6, new CellBlock(CellShape.Triangle, [0, 1, 4, 0, 4, 3, 1, 2, 5, 1, 5, 4])));

    public static Mesh Tetrahedra() => new(
        [.. Enumerable.Range(0, 8).Select(bits => new Vec3(bits & 1, (bits >> 1) & 1, bits >> 2))],
        new(8, new CellBlock(CellShape.Tetrahedron, [0, 1, 3, 7, 0, 3, 2, 7, 0, 2, 6, 7, 0, 6, 4, 7, 0, 4, 5, 7, 0, 5, 1, 7])));

    private static IEnumerable<(string, Mesh)> Positions(Mesh body)
    {
        Mesh Moved(Func<Vec3, Vec3> move) => body with { Points = [.. body.Points.Select(move)] };
        yield return ("a tilt", Moved(p => new(p.X, p.Y, p.Z + (p.X / 4) - (p.Y / 2))));
        yield return ("all digits", Moved(p => (p * Math.PI) - new Vec3(1.0 / 3, Math.E, 0)));
        yield return ("a size of a micrometre", Moved(p => p * (1e-6 / 3)));
        yield return ("survey coordinates", Moved(p => p + new Vec3(512345.678901, 6123456.789012, 0)));
        yield return ("an unused point", new([.. body.Points, new(5, 6, 0)], new(body.Points.Length + 1, body.Cells.Blocks)));
    }

    private static IEnumerable<(string, Mesh)> Groups(Mesh body)
    {
        Mesh With(params Group[] groups) => body with { Groups = groups };
        Group[] halves = Halves(body);
        yield return ("groups", With(halves));
        yield return ("boundary groups", WithBoundary(body));
        yield return ("a group of some cells", With(halves[0] with { Members = [1, 3] }));
        yield return ("groups without tags", With([.. halves.Select(half => half with { Tag = null, Dimension = null })]));
        yield return ("groups without names", With([.. halves.Select(half => half with { Name = "" })]));
        yield return ("overlapping groups", With([.. halves, halves[0] with { Name = "middle", Tag = 30, Members = [1, 2] }]));
        yield return ("a group of points", With(PointGroup()));
        yield return ("a group of sides", With(SideGroup()));
        foreach (string name in (string[])["two words", "Größe_壁", "a\"b'<c>&d%20", "first\nsecond"])
        {
            yield return ($"a group named {name.ReplaceLineEndings("\\n")}", With(halves[0] with { Name = name }, halves[1]));
            yield return ($"a field named {name.ReplaceLineEndings("\\n")}",
                body.WithField(Reals(body, name, FieldLocation.Point, 1)));
        }
    }

    private static IEnumerable<(string Part, Mesh Mesh)> Fields(Mesh body)
    {
        foreach (FieldLocation location in Enum.GetValues<FieldLocation>())
        {
            string place = location.ToString().ToLowerInvariant();
            Field scalar = Reals(body, place + "_scalar", location, 1);
            Field labels = Field.Labels(place + "_label", location, [.. scalar.Last.Reals.Select(value => (long)(4 * value))]);
            foreach (Field field in (Field[])[scalar, Reals(body, place + "_vector", location, 3), labels])
                yield return ($"the field {field.Name}", body.WithField(field));
        }
        Field wave = Reals(body, "wave", FieldLocation.Point, 1);
        FieldStep later = new([.. wave.Last.Reals.Select(value => 2 * value)], default, 1.5, 1);
        yield return ("time steps", body.WithField(wave with { Steps = [wave.Last with { Time = 0.25 }, later] }));
        yield return ("a tensor field", body.WithField(Reals(body, "stress", FieldLocation.Cell, 9)));
    }

    private static IEnumerable<(string Part, Mesh Mesh)> Records(Mesh body)
    {
        long[] Numbers(int count) => [.. Enumerable.Range(0, count).Select(i => 1000L - (7 * i))];
        yield return ("numbers",
            body with { PointNumbers = Numbers(body.Points.Length), CellNumbers = Numbers(body.Cells.Count) });
        yield return ("entities",
            body with { CellEntities = [.. Enumerable.Range(0, body.Cells.Count).Select(c => c < 2 ? 4 : 9)] });
        yield return ("a periodic link", body with
        {
            Periodic = [new(body.Dimension - 1, 2, 1, [3], [body.Dimension == 2 ? 0 : 1],
                [1, 0, 0, 0, 0, 1, 0, 1, 0, 0, 1, 0, 0, 0, 0, 1])],
        });
        yield return ("a hanging node", body with { Hanging = new([1], new([0, 2], [0, 2])) });
    }

    private static Group[] Halves(Mesh body) =>
    [
        new("left", GroupKind.Cells, [0, 1]) { Tag = 10, Dimension = body.Dimension },
        new("right", GroupKind.Cells, Arrays.Sequence(body.Cells.Count - 2, 2)) { Tag = 20, Dimension = body.Dimension },
    ];

    private static Group PointGroup() => new("anchors", GroupKind.Points, [0, 3]);

    // Both are on the boundary, of the triangles and of the tetrahedra.
    private static Group SideGroup() => new("inlet", GroupKind.Sides, [1, 2]) { Sides = [1, 1] };

    private static Mesh WithBoundary(Mesh body)
    {
        int[] nodes = [.. FreeSides.Of(body).SelectMany(free => body.Cells.Side(free.Cell, free.Side, new int[4]).ToArray())];
        var skin = new CellBlock(ReferenceCell.SideShape(body.Dimension), nodes);
        var wall = new Group("wall", GroupKind.Cells, Arrays.Sequence(skin.Count, body.Cells.Count))
        {
            Tag = 5,
            Dimension = body.Dimension - 1
        };
        return new(body.Points, new(body.Points.Length, [.. body.Cells.Blocks, skin])) { Groups = [.. Halves(body), wall] };
    }

    private static Field Reals(Mesh mesh, string name, FieldLocation location, int components)
    {
        int rows = location switch
        {
            FieldLocation.Point => mesh.Points.Length,
            FieldLocation.Cell => mesh.Cells.Count,
            FieldLocation.CellNode => mesh.Cells.NodeOffset(mesh.Cells.Count),
            _ => 2,
        };
        return Field.Real(name, location, [.. Enumerable.Range(0, rows * components).Select(i => (0.25 * i) - 1)], components);
    }
}
