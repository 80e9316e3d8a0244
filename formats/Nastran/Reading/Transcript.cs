using System.Runtime.InteropServices;
using System.Text;

namespace MeshHub.Formats.Nastran;

/// <summary>Every line of a deck, with those of included files in their places, and the card that each belongs to.</summary>
internal sealed class Transcript
{
    private const int NoCard = -1, Include = -2;
    private readonly List<byte> bytes = [];
    private readonly List<int> ends = [0], owners = [];
    private readonly List<Place> controlPlaces = [];
    private readonly Dictionary<int, CommentKind> notes = [];
    private readonly Card scratch = new();
    private int firstClaimed = -1, lastClaimed;

    public int Count => owners.Count;

    /// <summary>The cards of the bulk data, in order.</summary>
    public List<Entry> Entries { get; } = [];

    /// <summary>The line of BEGIN BULK, or -1.</summary>
    public int BulkStart { get; private set; } = -1;

    /// <summary>The line before which the bulk data ends.</summary>
    public int BulkEnd { get; set; }

    /// <summary>Where part superelements or modules begin, if there are any.</summary>
    public Place? Parts { get; set; }

    public ReadOnlySpan<byte> this[int line] => CollectionsMarshal.AsSpan(bytes)[ends[line]..ends[line + 1]];

    public Entry? OwnerOf(int line) => owners[line] >= 0 ? Entries[owners[line]] : null;

    public bool IsInclude(int line) => owners[line] == Include;

    /// <summary>Which of our notes a line is, if any.</summary>
    public CommentKind NoteAt(int line) => owners[line] == NoCard ? notes.GetValueOrDefault(line) : CommentKind.Foreign;

    /// <summary>Where a line before BEGIN BULK is.</summary>
    public Place PlaceOf(int line) => controlPlaces[line];

    /// <summary>A line without its comment.</summary>
    public ReadOnlySpan<byte> ContentOf(int line) => this[line].IndexOf((byte)'$') is >= 0 and var at ? this[line][..at]
        : this[line];

    public void Add(ReadOnlySpan<byte> line, Place place)
    {
        if ((long)bytes.Count + line.Length > Array.MaxLength)
            throw place.Error("--model takes decks of up to 2 GB");
        bytes.AddRange(line);
        ends.Add(bytes.Count);
        owners.Add(NoCard);
        if (BulkStart < 0)
            controlPlaces.Add(place);
    }

    public void MarkInclude() => owners[^1] = Include;

    public void MarkNote(CommentKind kind) => notes[Count - 1] = kind;

    /// <summary>Gives the last line to the open card.</summary>
    public void Claim() =>
        (owners[^1], firstClaimed, lastClaimed) = (Entries.Count, firstClaimed < 0 ? Count - 1 : firstClaimed, Count - 1);

    public void Close(Card card, int item)
    {
        int count = card.Count;
        while (count > 0 && card[count - 1].IsEmpty)
            count--;
        Entries.Add(new(this, card.Name, card.Place, card.Layout, firstClaimed, lastClaimed, count, item));
        firstClaimed = -1;
    }

    /// <summary>Takes back the cards so far, which were executive and case control.</summary>
    public void BeginBulk()
    {
        BulkStart = Count - 1;
        Entries.Clear();
        foreach (ref int owner in CollectionsMarshal.AsSpan(owners))
            owner = Math.Min(owner, NoCard);
    }

    /// <summary>Reads a card's lines again. Latin-1 gives back every byte when the fields are written.</summary>
    public string[] FieldsOf(Entry entry)
    {
        scratch.Close();
        for (int line = entry.FirstLine; line <= entry.LastLine; line++)
        {
            if (OwnerOf(line) == entry)
                scratch.Add(ContentOf(line), entry.Place);
        }
        return [.. Enumerable.Range(0, entry.Count).Select(field => Encoding.Latin1.GetString(scratch[field]))];
    }
}
