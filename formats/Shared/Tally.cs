namespace MeshHub.Formats;

/// <summary>Counts what a reader skips or changes, for one warning on each topic.</summary>
internal sealed class Tally
{
    // What a solver would miss is listed nearly whole, so that the one mass among many keywords still shows.
    private const int MostNames = 12, MostLosses = 60;
    private readonly OrderedDictionary<string, OrderedDictionary<string, long>> topics = [];
    private readonly HashSet<string> losses = [];

    public void Add(string topic, string name, long count = 1)
    {
        if (!topics.TryGetValue(topic, out OrderedDictionary<string, long>? names))
            topics[topic] = names = [];
        names[name] = names.GetValueOrDefault(name) + count;
    }

    /// <summary>The same for something that a solver would miss, such as a mass, an orientation or a constraint.</summary>
    public void Lose(string topic, string name, long count = 1)
    {
        losses.Add(topic);
        Add(topic, name, count);
    }

    public void Forget(string topic) => topics.Remove(topic);

    /// <summary>Takes back all that is left behind only without <c>--model</c>.</summary>
    public void ForgetLosses() => losses.ToList().ForEach(Forget);

    /// <summary>Gives the warnings. Those of <see cref="Lose"/> go to <paramref name="lose"/>, if there is one.</summary>
    public void Report(InputFile file, Action<string>? lose = null)
    {
        foreach ((string topic, OrderedDictionary<string, long> names) in topics)
        {
            int most = losses.Contains(topic) ? MostLosses : MostNames;
            IEnumerable<string> first = names.Take(most).Select(pair =>
                TextDecoding.Excerpt(System.Text.Encoding.UTF8.GetBytes(pair.Key)) + (pair.Value > 1 ? $" ({pair.Value})" : ""));
            string rest = names.Count > most ? $" and {names.Count - most} more" : "";
            (lose is not null && losses.Contains(topic) ? lose : file.Warn)($"{topic}: {string.Join(", ", first)}{rest}");
        }
    }
}
