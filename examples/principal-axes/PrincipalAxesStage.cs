using MathNet.Numerics.LinearAlgebra;

/// <summary>Finds the axes as the eigenvectors of the points' covariance, with Math.NET Numerics. Fields do not turn.</summary>
[Stage("principal-axes", "Centre the mesh, and turn it so that it is longest along x and shortest along z.")]
public sealed class PrincipalAxesStage : IStage
{
    public Mesh Run(Mesh mesh, IStageContext context)
    {
        if (mesh.Points.IsEmpty)
            return mesh;
        Vec3 center = mesh.Center(Arrays.Sequence(mesh.Points.Length));
        Matrix<double> offsets = Matrix<double>.Build.Dense(mesh.Points.Length, 3, (i, axis) => (mesh.Points[i] - center)[axis]);

        // The eigenvalues ascend. Taking the third axis from the other two makes this a rotation, which inverts no cell.
        Matrix<double> axes = offsets.TransposeThisAndMultiply(offsets).Evd(Symmetricity.Symmetric).EigenVectors;
        Vec3 x = new(axes[0, 2], axes[1, 2], axes[2, 2]), y = new(axes[0, 1], axes[1, 1], axes[2, 1]), z = x.Cross(y);
        Vec3[] points = [.. mesh.Points.Select(point => point - center).Select(p => new Vec3(p.Dot(x), p.Dot(y), p.Dot(z)))];
        return context.Apply(mesh, new MeshEdit(points, mesh.Cells));
    }
}
