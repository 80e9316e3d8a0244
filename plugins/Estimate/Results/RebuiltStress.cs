namespace MeshHub.Plugins.Estimate;

/// <summary>
/// The stresses or fluxes that a solver had in its cells before it averaged them at the nodes, worked out again from its
/// solution. Each material's constants are fitted to the averages, and the fit also shows whether a linear law holds.
/// </summary>
internal sealed class RebuiltStress : CellQuantity
{
    // Solvers extrapolate and weigh in their own ways, so even the right law leaves this much on a coarse mesh.
    private const double MostMisfit = 0.15;
    private readonly Derivative strain;
    private readonly Materials materials;
    private readonly Law[] laws;
    private readonly double misfit;

    private RebuiltStress(Mesh mesh, Materials materials, ResultField averaged, ResultField solution)
        : base(mesh, averaged.Width)
    {
        (strain, this.materials, Solution) = (new(mesh, solution), materials, solution.Name);
        (double[] sums, int[] counts) = StrainsAtPoints();
        var fits = new Fit[materials.Count];
        Fit all = default;
        Span<double> mean = stackalloc double[Width];
        for (int point = 0; point < counts.Length; point++)
        {
            if (materials.OfPoints[point] < 0 || counts[point] == 0 || !double.IsFinite(averaged.Row(point)[0]))
                continue;
            for (int c = 0; c < Width; c++)
                mean[c] = sums[(point * Width) + c] / counts[point];
            fits[materials.OfPoints[point]].Add(mean, averaged.Row(point), mesh.Dimension);
            all.Add(mean, averaged.Row(point), mesh.Dimension);
        }

        // A sliver of a material has no node of its own, and only its scale suffers from the others' constants.
        laws = Array.ConvertAll(fits, fit => (IsPhysical(fit.Solve(mesh.Dimension)) ? fit : all).Solve(mesh.Dimension));
        misfit = laws.All(IsPhysical)
            ? Math.Sqrt(Math.Max(fits.Zip(laws, (fit, law) => fit.Residual(law, mesh.Dimension)).Sum(), 0) / all.Stresses)
            : double.NaN;
    }

    /// <summary>The name of the field that the stresses come from.</summary>
    public string Solution { get; }

    /// <summary>
    /// Null unless a point field of the mesh explains the averages. Stresses must be of a solid or the xy plane.
    /// </summary>
    public static RebuiltStress? Find(Mesh mesh, Materials materials, ResultField averaged)
    {
        bool isStress = averaged.Width == Tensor.Width;
        if (averaged.Width == 1 || mesh.Cells.Blocks.Any(block => block.Type.NodeCount == 0) ||
            (isStress && mesh.Dimension < 3 && Math.Abs(mesh.PlaneNormal().Z) < 1 - 1e-9))
            return null;
        return FieldReading.Solutions(mesh, isStress ? ResultKind.Displacement : ResultKind.Scalar)
            .Select(solution => new RebuiltStress(mesh, materials, averaged, solution))
            .Where(stress => stress.misfit < MostMisfit).MinBy(stress => stress.misfit);
    }

    public override void Evaluate(CellPoints at, int q, Span<double> row)
    {
        strain.Evaluate(at, q, row);
        Law law = laws[materials.OfCells[at.Cell]];
        double trace = Trace(row);
        for (int c = 0; c < Width; c++)
            row[c] = (law.Shear * row[c]) + (c < Mesh.Dimension ? law.Lame * trace : c == 2 ? law.Across * trace : 0);
    }

    private static double Trace(ReadOnlySpan<double> row) => row.Length == Tensor.Width ? row[0] + row[1] + row[2] : 0;

    // A flux may be given with or against the gradient.
    private bool IsPhysical(Law law) => (Width == Tensor.Width ? law.Shear : Math.Abs(law.Shear)) > 0;

    private (double[] Sums, int[] Counts) StrainsAtPoints()
    {
        (double[] sums, int[] counts) = (new double[Mesh.Points.Length * Width], new int[Mesh.Points.Length]);
        var at = new CellPoints(Mesh, Purpose.Nodes);
        Span<double> row = stackalloc double[Width];
        for (int cell = 0; cell < Mesh.Cells.Count; cell++)
        {
            if (materials.OfCells[cell] < 0)
                continue;
            Work.ThrowIfCancelled();
            at.MoveTo(cell, 1);
            for (int k = 0; k < at.Count; k++)
            {
                strain.Evaluate(at, k, row);
                if (!double.IsFinite(Tensor.Dot(row, row)))
                    continue;
                int point = Mesh.Cells[cell][k];
                counts[point]++;
                for (int c = 0; c < Width; c++)
                    sums[(point * Width) + c] += row[c];
            }
        }
        return (sums, counts);
    }

    /// <summary>
    /// Hooke's law: the stress is Shear times the strain, plus its trace times Lame along each axis of the mesh, and in a
    /// plane times Across along z. That covers plane stress and plane strain alike. A flux has only the first.
    /// </summary>
    private readonly record struct Law(double Shear, double Lame, double Across);

    /// <summary>The sums of a least-squares fit of a law.</summary>
    private struct Fit
    {
        private double strains, traces, work, traceWork, acrossWork;

        public double Stresses { get; private set; }

        public void Add(ReadOnlySpan<double> strain, ReadOnlySpan<double> stress, int dimension)
        {
            double trace = Trace(strain);
            (strains, traces) = (strains + Tensor.Dot(strain, strain), traces + (trace * trace));
            (work, Stresses) = (work + Tensor.Dot(strain, stress), Stresses + Tensor.Dot(stress, stress));
            traceWork += trace * (stress[0] + stress[1] + (dimension == 3 ? stress[2] : 0));
            acrossWork += dimension == 3 ? 0 : trace * stress[2];
        }

        // The slack settles a state of pure shear or pure pressure, which tells only one of the constants.
        public readonly Law Solve(int dimension)
        {
            double slack = 1e-9 * strains, a = strains + slack, b = (dimension * traces) + slack;
            double determinant = (a * b) - (traces * traces);
            return new(((b * work) - (traces * traceWork)) / determinant, ((a * traceWork) - (traces * work)) / determinant,
                acrossWork / (traces + slack));
        }

        public readonly double Residual(Law law, int dimension) =>
            Stresses - (2 * ((law.Shear * work) + (law.Lame * traceWork) + (law.Across * acrossWork))) +
            (law.Shear * law.Shear * strains) +
            (traces * ((2 * law.Shear * law.Lame) + (dimension * law.Lame * law.Lame) + (law.Across * law.Across)));
    }
}
