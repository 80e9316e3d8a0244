namespace MeshHub.Plugins.Discrete;

/// <summary>The options of the discrete adapter.</summary>
public sealed record DiscreteOptions
{
    /// <summary>The least bend that is a feature.</summary>
    [Option("Take a bend of more than this many degrees for a crease between faces, or for a corner along a crease.", Min = 1,
        Max = 179)]
    public double Angle { get; init; } = 40;

    /// <summary>Whether a file's facets are rounded as the mesh's own are.</summary>
    [Option("Lay smooth surfaces through the vertices of a geometry file, as 'auto' does, in place of its flat facets.")]
    public bool Smooth { get; init; }
}

/// <summary>
/// Takes facets as the geometry: those of a file, or the mesh's own boundary. Planes, cylinders, cones, spheres and tori
/// among them become exact. The rest stays flat in a file, and is made smooth in the mesh's own.
/// </summary>
[Geometry("discrete", "A finer STL, OBJ or PLY surface, or 'auto' to rebuild smooth surfaces from the mesh itself.",
    ".stl .obj .ply auto")]
public sealed class DiscreteAdapter(DiscreteOptions options) : IGeometryAdapter
{
    // In degrees. A circle in steps wider than this may be a polygon on purpose, and the file cannot tell.
    private const double Polygonal = 16;

    /// <inheritdoc/>
    public IGeometry Open(string source, Func<Mesh>? mesh, IHostContext context)
    {
        double cosine = Math.Cos(double.DegreesToRadians(options.Angle));
        if (Path.HasExtension(source))
        {
            Mesh read = context.ReadMesh(source);
            var facets = Facets.Of(read, weld: true);
            if (facets.Triangles.Length + facets.Wires.Count == 0)
                throw new MeshHubException($"{source}: it has no faces or lines to be a geometry");
            var geometry = new DiscreteGeometry(facets, cosine, options.Smooth, isOwn: false)
            {
                Source = mesh is null ? (source, read) : null,
            };
            if (!options.Smooth && double.RadiansToDegrees(geometry.WidestStep) is > Polygonal and var degrees)
            {
                context.Warn(FormattableString.Invariant($"{source}: facets that meet at up to {degrees:F0} degrees ") +
                    "are taken for a round shape; if a polygon is meant, give a --discrete-angle below that of its sides");
            }
            return geometry;
        }
        if (!source.Trim().Equals("auto", StringComparison.OrdinalIgnoreCase) || mesh is null)
            throw new UsageException(
                $"geometry '{source}': 'auto' stands alone, and needs a mesh; --discrete-angle sets its angle");

        // Halving a second-order mesh makes vertices of its mid-nodes, which know its shape best.
        Mesh own = new(mesh().Points, mesh().Cells)
        {
            Groups = mesh().Groups,
            Fields = [.. mesh().Fields.Where(MaterialFields.Includes)],
            CellEntities = mesh().CellEntities,
            Hanging = mesh().Hanging,
        };
        if (own.Cells.Blocks.Any(block => block.Type.Order > 1))
        {
            own = Transfer.Apply(own, OrderLowering.ToQuadratic(own));
            own = Transfer.Apply(own, SecondOrder.Raise(own));
            own = Transfer.Apply(own, SecondOrder.Keep(own, linear => Subdivision.Uniform(linear)));
        }
        return new DiscreteGeometry(Facets.Of(own, weld: false), cosine, smooth: true, isOwn: true);
    }
}
