namespace MeshHub.Hosting;

/// <summary>A formula whose variables are quantities of a mesh.</summary>
internal sealed class MeshExpression(Formula formula) : IExpression
{
    private const int CentersAtOnce = 256;

    public string Text => formula.Text;

    public static MeshExpression Parse(Setting setting)
    {
        Formula formula = new FormulaParser(setting.Value, setting.Error).Parse();
        string[] lookups = ["distance", "member", "field", "mises"];
        return formula.Variables.FirstOrDefault(v => v.Argument is not null && !lookups.Contains(v.Name)) is { } unknown
            ? throw setting.Error(
                $"there is no function '{unknown.Name}' that takes a name{Spelling.SuggestOrList(unknown.Name, lookups)}")
            : new(formula);
    }

    public double[] OnCells(Mesh mesh)
    {
        Quantity[] quantities = Resolve(mesh);
        double[] results = Arrays.Allocate<double>(mesh.Cells.Count);
        Work.ForRanges(results.Length, (start, end) =>
        {
            Span<double> values = stackalloc double[quantities.Length];
            Span<Vec3> centers = stackalloc Vec3[CentersAtOnce];
            for (int first = start; first < end; first += CentersAtOnce)
            {
                int count = Math.Min(CentersAtOnce, end - first);
                if (!values.IsEmpty)
                    mesh.Centers(first, centers[..count]);
                for (int k = 0; k < count; k++)
                {
                    for (int i = 0; i < values.Length; i++)
                        values[i] = quantities[i].OnCell(mesh, first + k, centers[k]);
                    results[first + k] = formula.Evaluate(values);
                }
            }
        });
        return results;
    }

    public double[] OnPoints(Mesh mesh)
    {
        Quantity[] quantities = [.. Resolve(mesh).Select(quantity => quantity.MovedToPoints(mesh))];
        double[] results = Arrays.Allocate<double>(mesh.Points.Length);
        Work.ForRanges(results.Length, (start, end) =>
        {
            Span<double> values = stackalloc double[quantities.Length];
            for (int point = start; point < end; point++)
            {
                for (int i = 0; i < values.Length; i++)
                    values[i] = quantities[i].OnPoint(mesh, point);
                results[point] = formula.Evaluate(values);
            }
        });
        return results;
    }

    public Func<Vec3, double> Anywhere(Mesh mesh)
    {
        Quantity[] quantities = Resolve(mesh);
        CellLocator? locator = quantities.All(q => q.OfPosition is not null)
            ? null
            : new(mesh, mesh.Cells.OfDimension(mesh.Dimension));
        double At(Vec3 position)
        {
            Span<double> values = stackalloc double[quantities.Length];
            int cell = locator?.Nearest(position) ?? -1;
            for (int i = 0; i < values.Length; i++)
                values[i] = quantities[i].At(mesh, cell, position);
            return formula.Evaluate(values);
        }

        return locator is null || mesh.Piece is null ? At : new MeshFunction(this, At).At;
    }

    public override string ToString() => Text;

    private Quantity[] Resolve(Mesh mesh) => [.. formula.Variables.Select(variable => Quantity.Named(variable, mesh))];
}
