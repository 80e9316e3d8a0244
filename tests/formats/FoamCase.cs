using System.Globalization;
using System.Text.RegularExpressions;

namespace MeshHub.Tests;

/// <summary>A case in a folder of its own, on which OpenFOAM's programs run as judges.</summary>
internal sealed partial class FoamCase : IDisposable
{
    public FoamCase()
    {
        Put("system/controlDict", "dictionary", """
            application laplacianFoam; startFrom startTime; startTime 0; stopAt endTime; endTime 2; deltaT 1;
            writeControl timeStep; writeInterval 1; writePrecision 15;
            """);
        Put("system/fvSchemes", "dictionary", """
            ddtSchemes { default steadyState; } gradSchemes { default leastSquares; } divSchemes { default none; }
            laplacianSchemes { default Gauss linear corrected; } interpolationSchemes { default linear; }
            snGradSchemes { default corrected; }
            """);
        Put("system/fvSolution", "dictionary", """
            solvers { T { solver PCG; preconditioner DIC; tolerance 1e-14; relTol 0; } } SIMPLE { nNonOrthogonalCorrectors 30; }
            """);
    }

    public Scratch Scratch { get; } = new();

    public string Marker => Scratch["case.foam"];

    /// <summary>The warnings of the last read or write, one a line.</summary>
    public string Warnings { get; set; } = "";

    /// <summary>The unit cube with hexahedra where x is below a half and prisms above, and a group on each side.</summary>
    public static Mesh HexahedraAndPrisms(int n = 4)
    {
        Mesh cube = Samples.Hexahedra(n);
        var builder = new MeshBuilder();
        builder.Points.AddRange(cube.Points);
        foreach (int cell in cube.Body())
        {
            int[] c = cube.Cells[cell].ToArray();
            if (cube.Center(cell).X < 0.5)
                builder.Cells.Add(CellShape.Hexahedron, c);
            else
                builder.Cells.AddRange(CellShape.Wedge, [c[0], c[1], c[2], c[4], c[5], c[6], c[0], c[2], c[3], c[4], c[6], c[7]]);
        }
        return WithSides(builder.Build());
    }

    /// <summary>A unit square or cube with the groups x0, x1, y0 and so on, in place of its own.</summary>
    public static Mesh WithSides(Mesh mesh, string kind = "boundary")
    {
        mesh = mesh with { Groups = default, Fields = default };
        foreach (string name in "xyz"[..mesh.Dimension].SelectMany(axis => new[] { $"{axis}0", $"{axis}1" }))
            mesh = mesh.Stage("group", ("name", name), ("of", kind), ("where", $"abs({name[0]} - {name[1]}) < 1e-9"));
        return mesh;
    }

    public void Dispose() => Scratch.Dispose();

    public string Put(string path, string type, string body) =>
        Scratch.Write(path,
            $"FoamFile {{ version 2.0; format ascii; class {type}; object {Path.GetFileName(path)}; }}\n{body}\n");

    public string Text(string member) => File.ReadAllText(Scratch["constant/polyMesh/" + member]);

    /// <summary>Gives the case its mesh, directly or through OpenFOAM's converter for Fluent.</summary>
    public FoamCase Write(Mesh mesh, string format = "openfoam", params Setting[] options)
    {
        string path = format == "openfoam" ? Marker : Scratch["fluent.msh"];
        Warnings = string.Join('\n', Product.Host.Write(mesh, path, [("to", format), .. options]));
        if (format == "fluent")
            Run(mesh.Dimension == 3 ? "fluent3DMeshToFoam" : "fluentMeshToFoam", path);
        return this;
    }

    public Mesh Read(string path = "", params Setting[] options)
    {
        RunResult result = Product.Host.Run(Pipeline.From(Scratch[path]).With(options));
        Warnings = string.Join('\n', result.Warnings);
        return result.Mesh;
    }

    public string Run(string program, params string[] arguments) => Product.Execute(program, arguments, Scratch.Folder,
        ("WM_PROJECT_DIR", Environment.GetEnvironmentVariable("WM_PROJECT_DIR") ?? "/usr/share/openfoam")).Succeeded().Output;

    /// <summary>Asserts that checkMesh finds nothing, and gives its number of faces for each patch.</summary>
    public Dictionary<string, int> Check(int cells, int regions = 1)
    {
        string log = Run("checkMesh", "-allTopology", "-constant", "-noZero");
        Assert.True(log.Contains("Mesh OK") && !log.Contains("***") && log.Contains($"Number of regions: {regions}"), log);
        Assert.Matches($@"\n +cells: +{cells}\n", log);
        string table = log[log.IndexOf("Checking patch topology", StringComparison.Ordinal)..].Split("\n\n")[0];
        return PatchRow().Matches(table)
            .ToDictionary(row => row.Groups[1].Value, row => int.Parse(row.Groups[2].Value, CultureInfo.InvariantCulture));
    }

    /// <summary>Solves for a steady temperature that is 300 on x0 and 400 on x1, with no flow through other patches.</summary>
    public void SolveHeat()
    {
        Put("constant/transportProperties", "dictionary", "DT [0 2 -1 0 0 0 0] 1;");
        Put("0/T", "volScalarField", """
            dimensions [0 0 0 1 0 0 0]; start 350; internalField uniform $start;
            boundaryField
            {
                x0 { type fixedValue; value uniform 300; } x1 { type fixedValue; value uniform 400; }
                cyclic { type cyclic; } empty { type empty; } ".*" { type zeroGradient; }
            }
            """);
        Run("laplacianFoam");
    }

    [GeneratedRegex(@"^ +(\S+) +(\d+) +\d+ ", RegexOptions.Multiline)]
    private static partial Regex PatchRow();
}
