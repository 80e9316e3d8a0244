namespace MeshHub.Hosting;

/// <summary>Fits fields to a format: their locations and their time steps.</summary>
internal static class FieldFit
{
    /// <summary>
    /// Drops the fields and time steps that the format has no place for, before anything is spent on carrying them.
    /// </summary>
    public static Mesh DropUnheld(Mesh mesh, FormatFit fit)
    {
        List<Field> kept = [], dropped = [], shortened = [];
        foreach (Field field in mesh.Fields)
        {
            if (!fit.Holds(PartFor(field.Location)) && !CanAverage(mesh, field, fit))
                dropped.Add(field);
            else if (field.Steps.Length == 1 || fit.Holds(MeshParts.TimeSteps))
                kept.Add(field);
            else
            {
                shortened.Add(field);
                kept.Add(field with { Steps = [field.Last] });
            }
        }
        if (dropped.Count + shortened.Count == 0)
            return mesh;
        fit.Lose($"fields on {string.Join(" or ", dropped.Select(field => Place(field.Location)).Distinct())}", "dropped",
            Names(dropped));
        fit.Lose("time steps", "kept only the last of", Names(shortened));
        return mesh with { Fields = [.. kept] };
    }

    /// <summary>Turns the fields on cell nodes that are left into fields on points, unless the format holds them.</summary>
    public static Mesh AverageAtPoints(Mesh mesh, FormatFit fit)
    {
        if (fit.Holds(MeshParts.CellNodeFields) || !mesh.Fields.Any(field => field.Location == FieldLocation.CellNode))
            return mesh;
        fit.Lose("fields on cell nodes", "averaged at the points",
            Names(mesh.Fields.Where(field => field.Location == FieldLocation.CellNode)));
        return mesh with
        {
            Fields = [.. mesh.Fields.Select(field => field.Location != FieldLocation.CellNode ? field : field with
            {
                Location = FieldLocation.Point,
                Steps = [.. field.Steps.Select(step => step with { Reals = Average(mesh.Cells, step.Reals, field.Components) })],
            })],
        };
    }

    private static bool CanAverage(Mesh mesh, Field field, FormatFit fit) =>
        field is { Location: FieldLocation.CellNode, IsInteger: false, Rule: TransferRule.Intensive }
            && fit.Holds(MeshParts.PointFields) &&
        !mesh.Fields.Any(other => other.Location == FieldLocation.Point && other.Name == field.Name);

    private static double[] Average(CellList cells, ReadOnlySpan<double> values, int width)
    {
        double[] sums = new double[cells.PointCount * width];
        int[] counts = new int[sums.Length];
        int at = 0;
        foreach (CellBlock block in cells.Blocks)
        {
            foreach (int point in block.Nodes)
            {
                for (int slot = point * width; slot < (point + 1) * width; slot++, at++)
                {
                    if (!double.IsNaN(values[at]))
                        (sums[slot], counts[slot]) = (sums[slot] + values[at], counts[slot] + 1);
                }
            }
        }
        for (int slot = 0; slot < sums.Length; slot++)
            sums[slot] /= counts[slot];
        return sums;
    }

    private static IEnumerable<string> Names(IEnumerable<Field> fields) => fields.Select(field => $"'{field.Name}'");

    private static MeshParts PartFor(FieldLocation location) => location switch
    {
        FieldLocation.Point => MeshParts.PointFields,
        FieldLocation.Cell => MeshParts.CellFields,
        FieldLocation.CellNode => MeshParts.CellNodeFields,
        _ => MeshParts.MeshFields,
    };

    private static string Place(FieldLocation location) => location switch
    {
        FieldLocation.Point => "points",
        FieldLocation.Cell => "cells",
        FieldLocation.CellNode => "cell nodes",
        _ => "the whole mesh",
    };
}
