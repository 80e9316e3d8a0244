namespace MeshHub.Formats.Dxf;

/// <summary>Reads the sections of a DXF file. A long ENTITIES section of a text file is read on all threads.</summary>
internal sealed class DrawingReader(InputFile file)
{
    private const int StretchBytes = 4 << 20;

    private readonly NameDecoder names = new();
    private readonly Drawing drawing = new(file);
    private TagReader reader = new(file);

    public Drawing Read()
    {
        bool sawEntities = false;
        for (reader.NextRecord(); reader.Code == 0 && !reader.Is("EOF"u8);)
        {
            if (!reader.Is("SECTION"u8))
            {
                reader.NextRecord();
                continue;
            }
            string section = reader.Next() == 2
                ? TextDecoding.Excerpt(reader.Value).ToUpperInvariant()
                : throw reader.Error("the section has no name");
            sawEntities |= section == "ENTITIES";
            if (section == "HEADER")
                ReadHeader();
            else
                reader.NextRecord();
            if (section == "TABLES")
                ReadTables();
            else if (section == "BLOCKS")
                ReadBlocks();
            else if (section == "ENTITIES")
                ReadEntities();

            // What follows the entities is of no use, unless a careless program put the blocks there.
            if (sawEntities && (drawing.Blocks.Count > 0 || drawing.ModelSpace.TrueForAll(part => part.Inserts.Count == 0)))
                break;
        }
        if (!sawEntities)
            throw file.Error("there is no ENTITIES section; the file is truncated, or is not DXF");
        if (!HasEndMark())
            file.Warn("there is no EOF at the end, so the file may be truncated");
        return drawing;
    }

    // The mark is nearly always the last word, which spares reading the sections before it.
    private bool HasEndMark()
    {
        Span<byte> tail = stackalloc byte[64];
        tail = tail[..file.ReadAt(Math.Max(file.Length - tail.Length, 0), tail)];
        if (tail.TrimEnd(" \t\r\n\0"u8) is [.., <= (byte)' ', (byte)'E', (byte)'O', (byte)'F'])
            return true;
        try
        {
            while (reader.Code == 0 && !reader.Is("EOF"u8))
                reader.NextRecord();
            return reader.Code == 0;
        }
        catch (MeshHubException)
        {
            return false;
        }
    }

    private bool InSection => reader.Code == 0 && !reader.Is("ENDSEC"u8) && !reader.Is("SECTION"u8) && !reader.Is("EOF"u8);

    private void ReadHeader()
    {
        while (reader.Next() is not (0 or TagReader.EndOfFile))
        {
            if (reader.Code == 9 && reader.Is("$ACADVER"u8) && reader.Next() == 1)
                names.Version = TextDecoding.Excerpt(reader.Value);
            else if (reader.Code == 9 && reader.Is("$DWGCODEPAGE"u8) && reader.Next() == 3)
                names.CodePage = TextDecoding.Excerpt(reader.Value);
            else if (reader.Code == 9 && reader.Is("$INSUNITS"u8) && reader.Next() == 70)
                drawing.Unit = (int)reader.Number;
        }
    }

    private void ReadTables()
    {
        const int Frozen = 1;
        var entry = new Record(names);
        while (InSection)
        {
            bool isLayer = reader.Is("LAYER"u8);
            if (!isLayer && !reader.Is("LTYPE"u8))
            {
                reader.NextRecord();
                continue;
            }

            // A negative colour means that a layer is switched off. Code 73 counts the dashes and blanks of a line type.
            entry.Read(reader);
            bool isFrozen = (entry.Flags & Frozen) != 0;
            if (isLayer)
                drawing.Layers.TryAdd(entry.Name, new(entry.Pen.LineType, isFrozen || entry[62] < 0, isFrozen));
            else
                drawing.IsDashed.TryAdd(entry.Name, entry[73] > 1);
        }
    }

    private void ReadBlocks()
    {
        const int ExternalReference = 4;
        var header = new Record(names);
        while (InSection)
        {
            if (!reader.Is("BLOCK"u8))
            {
                reader.NextRecord();
                continue;
            }
            header.Read(reader);
            var block = new Block { BasePoint = header.Point(10) };
            new EntityReader(reader, names, block).ReadUntil();
            if (header.IsSound && ((header.Flags & ExternalReference) == 0 || block.Points.Length + block.Strokes.Count > 0))
                drawing.Blocks.TryAdd(header.Name, block);
        }
    }

    private void ReadEntities()
    {
        do
        {
            foreach (Stretch stretch in ReadStretches())
            {
                reader = stretch.Failure is null ? stretch.Reader : throw stretch.Failure;
                drawing.ModelSpace.Add(stretch.Block);
                if (!InSection || reader.Position != stretch.End)
                    break;
            }

            // Only a stray block marker stops the entities inside their section.
            if (InSection && (reader.Is("BLOCK"u8) || reader.Is("ENDBLK"u8)))
                throw reader.Error("a block is defined among the entities");
        }
        while (InSection);
        if (reader.Code == TagReader.EndOfFile)
            throw reader.Error("the file ends inside the ENTITIES section; it is truncated");
    }

    // Stretches are cut by size alone, so the thread count cannot change the result. Those that turn out to lie beyond
    // the section are thrown away, with any failure.
    private Stretch[] ReadStretches()
    {
        List<long> starts = [reader.Position];
        while (starts.Count <= 4 * Work.Threads && starts[^1] < long.MaxValue)
            starts.Add(reader.IsBinary ? long.MaxValue : NextEntity(starts[^1] + StretchBytes));
        var stretches = new Stretch[starts.Count - 1];
        Work.For(stretches.Length, i =>
        {
            stretches[i] = new(i == 0 ? reader : new(file, starts[i]), new(), starts[i + 1]);
            try
            {
                if (i > 0)
                    stretches[i].Reader.Next();
                new EntityReader(stretches[i].Reader, names, stretches[i].Block).ReadUntil(starts[i + 1]);
            }
            catch (MeshHubException failure)
            {
                stretches[i] = stretches[i] with { Failure = failure };
            }
        });
        return stretches;
    }

    // A line "0" is a group code, and not a value, exactly when the next line is no number.
    private long NextEntity(long from)
    {
        if (from >= file.Length)
            return long.MaxValue;
        Scanner lines = file.Scan();
        lines.Position = from;
        lines.ReadLine();
        for (long zero = -1; lines.HasWord();)
        {
            long position = lines.Position;
            ReadOnlySpan<byte> line = lines.ReadLine().TrimEnd(" \t"u8);
            if (zero >= 0 && line.ContainsAnyInRange((byte)'A', (byte)'Z') && !line.SequenceEqual("VERTEX"u8))
                return zero;
            zero = line.SequenceEqual("0"u8) ? position : -1;
        }
        return long.MaxValue;
    }

    private sealed record Stretch(TagReader Reader, Block Block, long End, MeshHubException? Failure = null);
}
