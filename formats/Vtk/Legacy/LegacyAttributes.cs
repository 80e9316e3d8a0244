namespace MeshHub.Formats.Vtk;

/// <summary>Reads the arrays of a legacy file: on the whole dataset until POINT_DATA or CELL_DATA says otherwise.</summary>
internal sealed class LegacyAttributes(Scanner scanner, LegacyInput input, Piece piece)
{
    private FieldLocation location = FieldLocation.Mesh;
    private int rows;

    /// <summary>Reads the section that a keyword opens. False if it opens none of these.</summary>
    public bool Read(string keyword)
    {
        if (keyword is "POINT_DATA" or "CELL_DATA")
            (location, rows) = (keyword == "POINT_DATA" ? FieldLocation.Point : FieldLocation.Cell, input.Count("rows"));
        else if (keyword == "FIELD")
            ReadFields();
        else if (location == FieldLocation.Mesh)
            return false;
        else if (keyword == "SCALARS")
            ReadScalars();
        else if (keyword is "COLOR_SCALARS" or "LOOKUP_TABLE")
            ReadColours(isTable: keyword == "LOOKUP_TABLE");
        else if (ComponentsOf(keyword) is { } fixedCount)
            ReadArray(ActiveName(keyword), fixedCount > 0 ? fixedCount : input.Count("components"), rows);
        else
            return false;
        return true;
    }

    private static int? ComponentsOf(string keyword) => keyword switch
    {
        "GLOBAL_IDS" or "PEDIGREE_IDS" or "EDGE_FLAGS" => 1,
        "VECTORS" or "NORMALS" => 3,
        "TENSORS6" => 6,
        "TENSORS" => 9,
        "TEXTURE_COORDINATES" => 0,
        _ => null,
    };

    private string ActiveName(string keyword)
    {
        string name = input.Name(), spelling = keyword == "TEXTURE_COORDINATES" ? "TCoords" : keyword.TrimEnd('6');
        if (Array.Find(ActiveArrays.Roles, known => known.Equals(spelling, StringComparison.OrdinalIgnoreCase)) is { } role)
            piece.Activate(location, role, name);
        return name;
    }

    private void ReadFields()
    {
        input.Name();
        for (int left = input.Count("arrays"); left > 0; left--)
        {
            if (input.Name() is var name && (name != "NULL_ARRAY" || scanner.HasWordOnLine()))
                ReadArray(name, input.Count("components"), input.Count("rows"));
        }
    }

    private void ReadArray(string name, int components, int count)
    {
        string type = input.Keyword();
        input.EndHeader();
        ReadValues(name, type, components, count);
    }

    private void ReadScalars()
    {
        (string name, string type) = (ActiveName("SCALARS"), input.Keyword());
        int components = scanner.HasWordOnLine() && char.IsAsciiDigit((char)scanner.PeekWord()[0])
            ? input.Count("components")
            : 1;
        input.EndHeader();
        if (input.Accept("LOOKUP_TABLE"))
        {
            if (scanner.HasWordOnLine())
                input.Name();
            input.EndHeader();
        }
        ReadValues(name, type, components, rows);
    }

    // Colours are bytes in a binary file, and shares of 255 in text.
    private void ReadColours(bool isTable)
    {
        (string name, int size) = (input.Name(), input.Count("colours"));
        input.EndHeader();
        Field colours = input.Numbers(name, input.IsBinary ? "UNSIGNED_CHAR" : "DOUBLE", isTable ? size : rows,
            isTable ? 4 : size)
            .ToField(location, null);
        if (!colours.IsInteger)
        {
            long[] bytes = Array.ConvertAll(colours.Last.Reals.ToArray(), share =>
                (long)Math.Round(255 * Math.Clamp(share, 0, 1)));
            colours = colours with { Type = NumberType.UInt8, Steps = [new(default, bytes)] };
        }
        piece.Add(colours with { Location = isTable ? FieldLocation.Mesh : location });
        input.SkipMetadata(colours.Components);
    }

    private void ReadValues(string name, string type, int components, int count)
    {
        // A FIELD may hold arrays of any length, wherever it stands.
        FieldLocation place = count == rows ? location : FieldLocation.Mesh;
        if (type is "STRING" or "UTF8_STRING" or "VARIANT")
        {
            List<string> strings = input.Strings((long)count * components, type == "VARIANT");
            piece.AddStrings(name, place, () => strings);
        }
        else
        {
            piece.Add(input.Numbers(name, type, count, components).ToField(place, null));
        }
        if (input.SkipMetadata(components))
            piece.NoteComponentNames(name);
    }
}
