namespace MeshHub.Formats;

/// <summary>Counts what a reader skips or changes, for one warning on each topic.</summary>
internal sealed class Tally
{
    private const int MostNames = 12;
    private readonly OrderedDictionary<string, OrderedDictionary<string, long>> topics = [];

    public void Add(string topic, string name, long count = 1)
    {
        if (!topics.TryGetValue(topic, out OrderedDictionary<string, long>? names))
            topics[topic] = names = [];
        names[name] = names.GetValueOrDefault(name) + count;
    }

    public void Forget(string topic) => topics.Remove(topic);

    public void Report(InputFile file)
    {
        foreach ((string topic, OrderedDictionary<string, long> names) in topics)
        {
            IEnumerable<string> first = names.Take(MostNames).Select(pair =>
                TextDecoding.Excerpt(System.Text.Encoding.UTF8.GetBytes(pair.Key)) + (pair.Value > 1 ? $" ({pair.Value})" : ""));
            string rest = names.Count > MostNames ? $" and {names.Count - MostNames} more" : "";
            file.Warn($"{topic}: {string.Join(", ", first)}{rest}");
        }
    }
}
