namespace MeshHub.Tests;

/// <summary>Ranks that are threads of this process, so that property tests can run hundreds of distributed pipelines.</summary>
internal sealed class ThreadRanks(int index, object[] posts, Barrier barrier) : Ranks(index, posts.Length)
{
    /// <summary>Runs a pipeline on some ranks, and joins their pieces.</summary>
    public static (Mesh Whole, RunResult[] Results) Run(int count, Pipeline pipeline)
    {
        object[] posts = new object[count];
        using var barrier = new Barrier(count);
        Task<RunResult>[] ranks = [.. Enumerable.Range(0, count).Select(index => Task.Factory.StartNew(
            () => new MeshHost(Product.Host.Catalog)
            {
                Ranks = new ThreadRanks(index, posts, barrier),
            }.Run(pipeline.With("distributed", true)),
            TaskCreationOptions.LongRunning))];
        Task.WhenAny(Task.WhenAll(ranks)).Wait();
        if (ranks.Select(rank => rank.Exception?.InnerException).Where(error => error is not (null or OtherRankFailedException))
            .ToArray() is [_, ..] errors)
            System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(Assert.Single(errors));
        RunResult[] results = Array.ConvertAll(ranks, rank => rank.Result);
        return (new NumberedParts([.. results.Select(result => result.Mesh)]).Join(), results);
    }

    /// <summary>Small, so that small meshes have seams too.</summary>
    public override int LeastLoad => 8000;

    protected override Header[] SwapHeaders(Header[] headers) => Post(headers);

    protected override void Swap<T>(T[][] outbox, T[][] inbox)
    {
        foreach ((T[] sent, T[] received) in Post(Array.ConvertAll(outbox, items => items.ToArray())).Zip(inbox))
            sent.CopyTo(received, 0);
    }

    private T[] Post<T>(T[] forEach)
    {
        posts[Index] = forEach;
        Assert.True(barrier.SignalAndWait(TimeSpan.FromMinutes(2)), "the ranks are out of step");
        T[] received = Array.ConvertAll(posts, post => ((T[])post)[Index]);
        barrier.SignalAndWait();
        return received;
    }
}
