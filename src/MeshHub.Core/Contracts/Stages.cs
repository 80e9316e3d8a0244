namespace MeshHub;

/// <summary>One step of a pipeline.</summary>
public interface IStage
{
    /// <summary>The changed mesh. Changes to points or cells go through <see cref="IStageContext.Apply"/>.</summary>
    Mesh Run(Mesh mesh, IStageContext context);
}

/// <summary>A first stage that makes a mesh from its options alone: <c>meshhub NAME OUT</c>.</summary>
public interface ISource
{
    /// <summary>The new mesh.</summary>
    Mesh Create(IStageContext context);
}

/// <summary>A first stage whose input is a geometry, which then becomes the run's: <c>meshhub NAME CAD OUT</c>.</summary>
public interface IGeometrySource
{
    /// <summary>The new mesh. The host classifies it unless it already is.</summary>
    Mesh Create(IGeometry geometry, IStageContext context);
}

/// <summary>What the host offers to any plugin.</summary>
public interface IHostContext
{
    /// <summary>Tells the user something that does not harm the result.</summary>
    void Warn(string message);

    /// <summary>Tells the user that the result lacks something. Under <c>--strict</c> this ends the run.</summary>
    void Lose(string message);

    /// <summary>Reads another mesh, in any installed format.</summary>
    Mesh ReadMesh(string path);
}

/// <summary>What the host offers to a running stage.</summary>
public interface IStageContext : IHostContext
{
    /// <summary>Whether the user gave <c>--where</c>, <c>--group</c>, <c>--cells</c> or <c>--indicator</c>.</summary>
    bool HasSelection { get; }

    /// <summary>
    /// A flag for each cell of that mesh, set where all of the user's criteria hold. Only cells of the highest dimension
    /// are selected, except by a group or cell list that names others. With no criteria, every cell.
    /// </summary>
    ReadOnlyArray<bool> SelectCells(Mesh mesh);

    /// <summary>Carries all data across an edit, then snaps new and moved boundary vertices to the geometry.</summary>
    Mesh Apply(Mesh mesh, MeshEdit edit);

    /// <summary>Refuses a result with more cells than <c>--max-cells</c>. Call it before allocating.</summary>
    void RequireRoom(long cells);

    /// <summary>
    /// The sum of a count over all ranks of a distributed run, else the count itself; see <see cref="IDistributable"/>.
    /// </summary>
    long Total(long count);

    /// <summary>One of this stage's strategies, with the options that the user gave for it.</summary>
    T Strategy<T>(string name)
        where T : class;

    /// <summary>Adds a figure to this stage's summary.</summary>
    void Note(string name, double value);

    /// <summary>Shows how far the stage has come, from 0 to 1.</summary>
    void Progress(double share);
}

/// <summary>A user's formula in <c>x</c>, <c>y</c>, <c>z</c>, cell measures and field names.</summary>
public interface IExpression
{
    /// <summary>The formula as written.</summary>
    string Text { get; }

    /// <summary>The value at each cell's centre. Point fields are averaged over the cell's corners.</summary>
    double[] OnCells(Mesh mesh);

    /// <summary>The value at each point. Cell quantities are averaged over the cells around it.</summary>
    double[] OnPoints(Mesh mesh);

    /// <summary>
    /// The value anywhere, safe to call from many threads. Fields and cell quantities come from the nearest cell.
    /// </summary>
    Func<Vec3, double> Anywhere(Mesh mesh);
}
