using System.Diagnostics.CodeAnalysis;

namespace MeshHub.Hosting;

/// <summary>A geometry that stays open for as long as a mesh, a call or the shelf holds it. It starts out borrowed.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore whose wait handle is never asked for holds no resource.")]
internal sealed class KeptGeometry(IGeometry geometry)
{
    private readonly SemaphoreSlim turn = new(0);
    private int holders = 1;

    public IGeometry Geometry => geometry;

    /// <summary>Its <see cref="CallPlan.GeometryKey"/>; null where a call that names it should open it anew.</summary>
    public string? Key { get; set; }

    public KeptGeometry Hold()
    {
        Interlocked.Increment(ref holders);
        return this;
    }

    public void Release()
    {
        if (Interlocked.Decrement(ref holders) > 0)
            return;
        try
        {
            geometry.Dispose();
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // No call waits for this, and a plugin that fails to close must not take the other meshes along.
        }
    }

    /// <summary>Takes it for one call, after any cancelled call that is still at work on it.</summary>
    public void Borrow(CancellationToken cancellation)
    {
        turn.Wait(cancellation);
        Hold();
    }

    /// <summary>Takes it if it is the one that the key names, and is free.</summary>
    public bool TryBorrow(string? key)
    {
        if (key is null || key != Key || !turn.Wait(0))
            return false;
        Hold();
        return true;
    }

    public void GiveBack()
    {
        turn.Release();
        Release();
    }
}

/// <summary>The latest geometry that serves any mesh, so that a loop which names one CAD file opens it once.</summary>
internal sealed class GeometryShelf
{
    private readonly Lock gate = new();
    private KeptGeometry? latest;

    public KeptGeometry? TryBorrow(string? key)
    {
        lock (gate)
            return latest?.TryBorrow(key) == true ? latest : null;
    }

    public void Put(KeptGeometry? geometry)
    {
        lock (gate)
        {
            KeptGeometry? before = latest;
            latest = geometry?.Hold();
            before?.Release();
        }
    }
}

/// <summary>The geometry of one call: the mesh's own, the one on the shelf, or one that the run opens.</summary>
internal sealed class GeometryLoan : IGeometryKeeper, IDisposable
{
    private readonly GeometryShelf shelf;
    private readonly string? key;
    private readonly CancellationToken cancellation;
    private bool isNew, servesAnyMesh;

    public GeometryLoan(GeometryShelf shelf, KeptGeometry? ofMesh, CallPlan plan, CancellationToken cancellation)
    {
        (this.shelf, key, this.cancellation) = (shelf, plan.GeometryKey, cancellation);
        if (ofMesh is null || plan.LeavesGeometry || plan.Has("reach"))
            return;
        if (key is null)
            ofMesh.Borrow(cancellation);
        IsMeshOnIt = key is null || ofMesh.TryBorrow(key);
        Geometry = IsMeshOnIt ? ofMesh : null;
    }

    public KeptGeometry? Geometry { get; private set; }

    /// <summary>Whether the mesh's classification goes on, as it does from one stage of a run to the next.</summary>
    public bool IsMeshOnIt { get; }

    public IGeometry Open(Func<Mesh>? mesh, Func<Func<Mesh>?, IGeometry> open)
    {
        // Making a mesh of a geometry may change it, and an adapter that asks for the mesh fits the geometry to that one.
        if (mesh is not null && (Geometry = shelf.TryBorrow(key)) is { } shelved)
            return shelved.Geometry;
        (isNew, servesAnyMesh) = (true, mesh is not null);
        Geometry = new(open(mesh is null ? null : () =>
        {
            servesAnyMesh = false;
            return mesh();
        }));
        return Geometry.Geometry;
    }

    /// <summary>Offers a geometry that the call has opened to later calls.</summary>
    public void Succeed()
    {
        cancellation.ThrowIfCancellationRequested();
        if (isNew)
            Geometry!.Key = key;
        if (servesAnyMesh)
            shelf.Put(Geometry);
    }

    /// <summary>After a failure, which may have been the geometry's: naming it again then gives a fresh one.</summary>
    public void Distrust() => Geometry?.Key = null;

    public void Dispose() => Geometry?.GiveBack();
}
