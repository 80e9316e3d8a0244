using System.Runtime.CompilerServices;

namespace MeshHub.Plugins.Estimate;

/// <summary>
/// The recovered field of Zienkiewicz and Zhu (The superconvergent patch recovery and a posteriori error estimates, 1992):
/// for each vertex and each material at it, a polynomial of the cells' order, fitted to the samples round the vertex.
/// A vertex on a boundary has too few of those, so there a cell goes by the polynomials of its inner corners.
/// </summary>
internal sealed class Patches
{
    private readonly Mesh mesh;
    private readonly int[] cellParts;
    private readonly int terms, width, dimension;

    // The parts at each vertex. A place among its values is the number of a patch.
    private readonly IndexLists parts;
    private readonly PatchFrame[] frames;
    private readonly double[] coefficients;
    private readonly PatchGrade[] grades;

    public Patches(Samples samples, Materials materials)
    {
        (mesh, cellParts, width) = (samples.Quantity.Mesh, materials.OfCells, samples.Quantity.Width);
        dimension = mesh.Dimension;
        terms = PatchFrame.Terms(dimension, mesh.Cells.Blocks.Where(block => block.Type.Dimension == dimension)
            .Max(block => PatchFit.DegreeFor(block.Type.Shape, block.Type.Order)));
        parts = PartsAtVertices();
        (frames, grades) = (new PatchFrame[parts.Values.Length], Arrays.Filled(parts.Values.Length, PatchGrade.None));
        coefficients = new double[checked(frames.Length * terms * width)];
        Fit(samples, wide: null);

        bool[] wide = new bool[frames.Length];
        Work.ForRanges(cellParts.Length, (start, end) =>
        {
            for (int cell = start; cell < end; cell++)
            {
                bool isBare = cellParts[cell] != Materials.None && GradeOn(cell) == PatchGrade.None;
                foreach (int corner in isBare ? mesh.Cells.Corners(cell) : default)
                    wide[PatchOf(corner, cell)] = true;
            }
        });
        Fit(samples, wide);
    }

    /// <summary>The best grade among the patches at a cell's corners. The cell uses only those that have it.</summary>
    public PatchGrade GradeOn(int cell)
    {
        PatchGrade best = PatchGrade.None;
        foreach (int corner in mesh.Cells.Corners(cell))
            best = grades[PatchOf(corner, cell)] is var grade && grade < best ? grade : best;
        return best;
    }

    /// <summary>A row for each node of a cell. A node between corners takes the mean of their polynomials.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AtNodes(CellPoints at, Span<double> rows)
    {
        ReadOnlySpan<int> nodes = mesh.Cells[at.Cell], corners = mesh.Cells.Corners(at.Cell);
        PatchGrade grade = GradeOn(at.Cell);
        rows.Clear();
        for (int k = 0; k < nodes.Length; k++)
        {
            Span<double> row = rows.Slice(k * width, width);
            ReadOnlySpan<double> shares = k < corners.Length
                ? [1.0]
                : at.Stencil!.CornerShares.AsSpan(k * corners.Length, corners.Length);
            if (!Blend(at.Cell, k < corners.Length ? corners.Slice(k, 1) : corners, shares, grade, mesh.Points[nodes[k]], row))
                Blend(at.Cell, corners, [], grade, mesh.Points[nodes[k]], row);
        }
    }

    /// <summary>The mean of the polynomials that a cell uses, at any position.</summary>
    public void MeanAt(int cell, Vec3 position, Span<double> row)
    {
        row.Clear();
        Blend(cell, mesh.Cells.Corners(cell), [], GradeOn(cell), position, row);
    }

    private void Fit(Samples samples, bool[]? wide) => Work.ForRanges(mesh.Points.Length, (start, end) =>
    {
        var fit = new PatchFit(samples, cellParts);
        for (int vertex = start; vertex < end; vertex++)
        {
            for (int patch = parts.Offsets[vertex]; patch < parts.Offsets[vertex + 1]; patch++)
            {
                if (wide?[patch] == false)
                    continue;
                Span<double> own = coefficients.AsSpan(patch * terms * width, terms * width);
                int part = parts.Values[patch];
                grades[patch] = wide is null ? fit.FitClose(vertex, part, own) : fit.FitWide(vertex, part, own);
                frames[patch] = fit.Frame;
            }
        }
    }, 2048);

    // With no shares, all count alike. False if no corner with a share has the grade.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Blend(int cell, ReadOnlySpan<int> corners, ReadOnlySpan<double> shares, PatchGrade grade, Vec3 position,
        Span<double> row)
    {
        double total = 0;
        for (int i = 0; i < corners.Length; i++)
        {
            if ((shares.IsEmpty ? 1 : shares[i]) is not 0 and var share && PatchOf(corners[i], cell) is var patch &&
                grades[patch] == grade)
            {
                Add(patch, position, share, row);
                total += share;
            }
        }
        for (int c = 0; c < row.Length && total > 0; c++)
            row[c] /= total;
        return total > 0;
    }

    private int PatchOf(int vertex, int cell) => parts.Offsets[vertex] + parts[vertex].IndexOf(cellParts[cell]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(int patch, Vec3 position, double share, Span<double> row)
    {
        Span<double> basis = stackalloc double[PatchFrame.MostTerms];
        frames[patch].Evaluate(position, dimension, basis[..terms]);
        ReadOnlySpan<double> own = coefficients.AsSpan(patch * terms * width, terms * width);
        for (int i = 0; i < terms; i++)
        {
            for (int c = 0; c < row.Length; c++)
                row[c] += share * basis[i] * own[(i * width) + c];
        }
    }

    private IndexLists PartsAtVertices()
    {
        int[] offsets = new int[mesh.Points.Length + 1];
        List<int> found = new(mesh.Points.Length);
        IndexLists around = mesh.Cells.PointCells;
        for (int vertex = 0; vertex < mesh.Points.Length; vertex++)
        {
            int last = Materials.None;
            foreach (int cell in around[vertex])
            {
                if (cellParts[cell] != Materials.None && cellParts[cell] != last &&
                    found.IndexOf(last = cellParts[cell], offsets[vertex]) < 0)
                    found.Add(last);
            }
            offsets[vertex + 1] = found.Count;
        }
        return new(offsets, found.ToArray());
    }
}
