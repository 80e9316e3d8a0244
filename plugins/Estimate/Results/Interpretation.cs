namespace MeshHub.Plugins.Estimate;

/// <summary>
/// Decides what can be known of a solver's values inside its cells, from the field that it gave. Wherever that is less
/// than the solver itself had, the user is told.
/// </summary>
/// <param name="Quantity">The values in the cells.</param>
/// <param name="IsAveraged">Whether they were averaged at the nodes, so that the jumps between cells are gone.</param>
internal sealed record Interpretation(CellQuantity Quantity, bool IsAveraged = false)
{
    public static Interpretation Of(Mesh mesh, Materials materials, ResultField field, IStageContext context)
    {
        if (field.IsSolution)
        {
            if (field.Kind == ResultKind.Displacement && LeavesItsPlane(mesh, field))
            {
                context.Warn($"'{field.Name}' moves shells or beams, whose bending lies in rotations that it does not have; " +
                    "the error is that of their stretching and their slopes");
            }
            return new(new Derivative(mesh, field));
        }
        if (field.Location == FieldLocation.Cell)
        {
            CheckPoints(mesh, materials, field, context);
            return new(new PointValues(mesh, field));
        }
        return AtPoints(mesh, materials, field) is { } averaged
            ? OfAveraged(mesh, materials, field, averaged, context)
            : new(new NodeValues(mesh, field));
    }

    private static Interpretation OfAveraged(Mesh mesh, Materials materials, ResultField field, ResultField averaged,
        IStageContext context)
    {
        string cause = $"'{field.Name}' is averaged at the nodes, which hides its error";
        if (RebuiltStress.Find(mesh, materials, averaged) is { } stress)
        {
            context.Warn($"{cause}, so each cell's own values were worked out again from '{stress.Solution}'");
            return new(stress);
        }
        if (field.Width == 1)
        {
            throw new MeshHubException($"estimate: {cause}, and one component does not tell what the cells can hold; " +
                "give the whole stress or flux, or the solution itself");
        }
        context.Warn($"{cause}, and no solution on the mesh explains it by a linear isotropic law. The estimate is rough: " +
            "it is the error with which these cells would interpolate such a field. Give the solution, or values at " +
            "integration points, for a better one");
        return new(new NodeValues(mesh, field), IsAveraged: true);
    }

    // Some formats hold averages as values on the nodes of cells. Null if the cells of a material disagree at any node.
    private static ResultField? AtPoints(Mesh mesh, Materials materials, ResultField field)
    {
        if (field.Location == FieldLocation.Point)
            return field;
        double[] values = Arrays.Filled(mesh.Points.Length * field.Width, double.NaN);
        bool isShared = false;
        for (int cell = 0; cell < mesh.Cells.Count; cell++)
        {
            ReadOnlySpan<int> nodes = materials.OfCells[cell] < 0 ? default : mesh.Cells[cell];
            for (int k = 0; k < nodes.Length; k++)
            {
                Span<double> known = values.AsSpan(nodes[k] * field.Width, field.Width);
                ReadOnlySpan<double> own = field.AtNode(mesh, cell, nodes, k);
                if (materials.OfPoints[nodes[k]] < 0 || double.IsNaN(own[0]))
                    continue;
                if (!double.IsNaN(known[0]) && !own.SequenceEqual(known))
                    return null;
                isShared |= !double.IsNaN(known[0]);
                own.CopyTo(known);
            }
        }
        return isShared && field.Width > 1 ? field with { Location = FieldLocation.Point, Values = values } : null;
    }

    private static void CheckPoints(Mesh mesh, Materials materials, ResultField field, IStageContext context)
    {
        int coarsened = 0;
        bool isLayered = false;
        (CellType Type, int Points) known = default;
        for (int cell = 0; cell < mesh.Cells.Count; cell++)
        {
            (CellType type, int points) = (mesh.Cells.TypeOf(cell), materials.OfCells[cell] < 0 ? 0 : field.PointsOn(cell));
            if (points > 1 && known != (type, points) && GaussRule.OfSolver(type.Shape, points) is null)
            {
                throw new MeshHubException($"estimate: '{field.Name}' has values at {points} integration points of element " +
                    $"{mesh.CellNumber(cell)}, and no such rule is known for a {type}; see --components");
            }
            known = points > 1 ? (type, points) : known;
            coarsened += points == 1 && type.NodeCount > type.Dimension + 1 ? 1 : 0;
            isLayered |= (type.Shape, points) is (CellShape.Triangle, 2 or 9) or (CellShape.Quad, 8 or 27);
        }
        if (field.RowsOnCell > 1)
        {
            context.Warn(
                $"'{field.Name}' is read as {field.Kind.ToString().ToLowerInvariant()} values at up to {field.RowsOnCell} " +
                "integration points on each cell, in the order of Abaqus and CalculiX" +
                (isLayered ? ", and averaged through the thickness, which leaves out any bending" : ""));
        }
        if (field.Kind is ResultKind.Scalar or ResultKind.Displacement)
        {
            context.Warn($"'{field.Name}' is given on cells, so the error is that of its values, and not of their gradient");
        }
        else if (coarsened > 0)
        {
            context.Warn($"'{field.Name}' has one value on each of {coarsened:N0} cells within which a solver's may vary; the " +
                "error is that of these single values, and the solver's own may be far less");
        }
    }

    private static bool LeavesItsPlane(Mesh mesh, ResultField moves)
    {
        if (mesh.Dimension != 2)
            return mesh.Dimension == 1;
        Vec3 normal = mesh.PlaneNormal();
        double across = 0, whole = 0;
        for (int row = 0; row < moves.Values.Length / 3; row++)
        {
            if (new Vec3(moves.Row(row)[0], moves.Row(row)[1], moves.Row(row)[2]) is { IsFinite: true } move)
                (across, whole) = (Math.Max(across, Math.Abs(move.Dot(normal))), Math.Max(whole, move.Length));
        }
        return normal == default || across > 1e-4 * whole;
    }
}
