namespace MeshHub;

/// <summary>
/// What stands behind a function of <see cref="IExpression.Anywhere"/> that reads fields or cells. On a piece it knows only that
/// piece, so work that moves to another part of the mesh has to set it up anew there.
/// </summary>
internal sealed class MeshFunction(IExpression expression, Func<Vec3, double> here)
{
    /// <summary>The expression of a function that depends on its mesh; null for one of position alone.</summary>
    public static IExpression? Behind(Func<Vec3, double>? function) => (function?.Target as MeshFunction)?.Expression;

    private IExpression Expression => expression;

    public double At(Vec3 position) => here(position);
}
