namespace MeshHub.Formats.Ansys;

/// <summary>Reads nodes and elements that have a command each: as people type them, and as CDWRITE does without blocks.</summary>
internal sealed class SingleItems(CardLines lines, NumberedMesh mesh, Elements elements)
{
    public const string Turned = "skipped the turned axes of nodes, in";

    private const int MostNodes = 40;
    private readonly List<int> nodes = [];
    private (int Number, Attributes Attributes)? open;
    private (int Seen, long Number) highestNode, highestElement;
    private int system;

    /// <summary>Runs a command that makes a node or an element. False for any other.</summary>
    public bool TryRun(Command command)
    {
        if (command.Is("EMORE") || (command is { Name: "EN", IsCoded: true } && command.Label(2) == "NODE"))
        {
            AddNodes(command, command.IsCoded ? 3 : 1);
            return true;
        }
        EndElement();
        if (command.Name is "LOCAL" or "CLOCAL" or "CS" or "CSKP" or "CSWPLA")
            system = -1;
        switch (command.Name)
        {
            case "N" when command.IsCoded:
                AddCodedNode(command);
                break;
            case "N":
                AddNode(command);
                break;
            case "EN" when command.IsCoded:
                StartCodedElement(command);
                break;
            case "E" or "EN":
                int number = command.Name == "EN" ? command.Integer(1) : 0;
                open = (number > 0 ? number : Next(mesh.Builder.CellNumbers, ref highestElement), elements.Current);
                AddNodes(command, command.Name == "EN" ? 2 : 1);
                break;
            case "CSYS":
                system = command.TryReal(1, out _) ? command.Integer(1) : -1;
                break;
            default:
                return false;
        }
        return true;
    }

    /// <summary>Adds the element whose nodes were being listed.</summary>
    public void EndElement()
    {
        if (open is { } element)
            elements.Add(element.Number, element.Attributes, nodes.ToArray());
        open = null;
        nodes.Clear();
    }

    private static int Next(List<long> numbers, ref (int Seen, long Number) highest)
    {
        for (; highest.Seen < numbers.Count; highest.Seen++)
            highest.Number = Math.Max(highest.Number, numbers[highest.Seen]);
        return (int)Math.Min(highest.Number + 1, int.MaxValue);
    }

    private void AddNode(Command command)
    {
        (double a, double b, double c) = (command.Real(2), command.Real(3), command.Real(4));
        int number = command.Integer(1);
        mesh.AddNode(number > 0 ? number : Next(mesh.Builder.PointNumbers, ref highestNode), system switch
        {
            0 => new(a, b, c),
            1 => Frame.FromCylindrical(a, b, c),
            2 => Frame.FromSpherical(a, b, c),
            _ => throw lines.Error("the node is given in a local coordinate system, which is not read; " +
                "have Ansys run the file, and write the mesh with CDWRITE"),
        });
        if (Enumerable.Range(5, 3).Any(place => command.Real(place) != 0))
            mesh.Losses.Lose(Turned, "N");
    }

    // N,R5.3,LOC,node,solid,parameter,x,y,z. The number -1 ends a block.
    private void AddCodedNode(Command command)
    {
        if (command.Label(2) != "LOC")
            mesh.Losses.Lose(Turned, "N");
        else if (command.Integer(3) > 0 && IsKnownLayout(command, "R5.3"))
            mesh.AddNode(command.Integer(3), new(command.Real(6), command.Real(7), command.Real(8)));
    }

    // EN,R5.5,ATTR,nodes,material,type,real,section,axes,element
    private void StartCodedElement(Command command)
    {
        if (command.Integer(3) > 0 && IsKnownLayout(command, "R5.5"))
        {
            open = (command.Integer(9),
                new(command.Integer(4), command.Integer(5), command.Integer(6), command.Integer(7), command.Integer(8)));
        }
    }

    private bool IsKnownLayout(Command command, string release) => command.Label(1) == "UNBL" || command.Label(1) == release
        ? true
        : throw lines.Error(
            $"the layout {TextDecoding.Excerpt(command[1])} of {command.Name} is not read, only {release} and UNBL");

    // Each command has eight places, and those left empty are nodes left out.
    private void AddNodes(Command command, int first)
    {
        if (open is null || nodes.Count >= MostNodes)
            throw lines.Error(open is null ? "nodes are listed before any element" : "the element has too many nodes");
        for (int place = first; place <= Math.Max(command.Count, first + 7); place++)
            nodes.Add(command.Integer(place));
    }
}
