using System.Text.RegularExpressions;

namespace MeshHub.Formats.Abaqus;

/// <summary>
/// Lines that start with an element or a set of them: pressures, films, fluxes, body loads and the faces of surfaces. One
/// that names a face is written again for each new face on it, and any other for each child. A set that names no face has
/// grown by itself.
/// </summary>
internal sealed partial class ElementLines : IStatements
{
    // With each line, the place among the model's sides of each cell's face; -1 for the whole cell.
    private readonly List<(Passage Passage, Row Row, Target Target, int[] Sides)> lines = [];

    public ElementLines(List<Passage> passages, DeckIndex index, ModelNeeds needs)
    {
        foreach (Passage passage in passages)
        {
            foreach (Row row in passage.Rows)
            {
                if (index.Elements(passage.Scope, row[0]) is not { } target)
                    continue;
                var label = new Label(row[1]);
                (Passage, string) statement = (passage, string.Join(',', [label.Prefix, label.Suffix, .. row.Fields.Skip(2)]));
                int[] sides = Array.ConvertAll(target.Items, cell =>
                {
                    int side = label.SideOf(index.RunOf(cell).Type, passage);
                    if (side < 0 && target.Set is null)
                        needs.Label(cell, (passage, row.For("")));
                    return side < 0 ? -1 : needs.Label(cell, side, statement);
                });
                lines.Add((passage, row, target, sides));

                // These take the pressure or the temperature of a node of a network.
                if (label.Suffix is "NP" or ['F', 'C', ..] && index.Nodes(passage.Scope, row[2]) is { } fluid)
                    needs.Anchor(fluid.Items, row.Place, passage.Keyword.Title);
            }
        }
    }

    public void Amend(Draft draft)
    {
        foreach ((Passage passage, Row row, Target target, int[] sides) in lines)
        {
            var label = new Label(row[1]);
            string LabelFor(int cell, int side) => label.For(draft.TypeOf(cell), side, passage, draft.Solver.Dialect);
            string Line(string name, string text) =>
                text.Length == 0 && row.Fields.Length < 3 ? name + "," : string.Join(", ", [name, text, .. row.Fields.Skip(2)]);
            (int Cell, string Label)[] items = [.. target.Items.SelectMany((cell, i) => sides[i] < 0
                ? draft.Now.Children(cell).ToArray().Select(child => (child, LabelFor(child, -1)))
                : draft.Now.SidesOn(sides[i]).Select(side => (side.Cell, LabelFor(side.Cell, side.Side))))];
            bool isWhole = target.Set is not null && sides.All(side => side < 0);
            if (!(isWhole || (draft.IsSame(target) && items.Length == sides.Length)) ||
                items.DistinctBy(item => item.Label).Count() > 1)
                draft.Replace(passage, row, items.Select(item => Line(draft.Names.Element(item.Cell, passage), item.Label)));
            else if (items is [var first, ..] && !first.Label.Equals(row[1], StringComparison.OrdinalIgnoreCase))
                draft.Replace(passage, row, [Line(draft.Names.Of(target, passage)!, first.Label)]);
            else
                draft.Retarget(passage, row, draft.Names.Of(target, passage));
        }
    }

    [GeneratedRegex("^([A-Z]+)([1-6])(.*)$")]
    private static partial Regex Numbered();

    /// <summary>The second field of a line, such as P2, F3FC, EDNOR1, SPOS or GRAV.</summary>
    private sealed class Label
    {
        private readonly string text;
        private readonly int number;

        public Label(string text)
        {
            this.text = text;
            Match match = Numbered().Match(Keyword.Squeezed(text));
            (Prefix, number, Suffix) = match.Success && !match.Groups[1].Value.Contains("NU", StringComparison.Ordinal)
                ? (match.Groups[1].Value, match.Groups[2].Value[0] - '0', match.Groups[3].Value)
                : (text, 0, "");
        }

        public string Prefix { get; }

        public string Suffix { get; }

        // On a shell, CalculiX numbers the two sides 1 and 2 and the edges from 3. On a beam a number gives a direction.
        private int Offset(ElementType type) => type.HasEdges && Prefix[0] != 'E' ? 2 : 0;

        public int SideOf(ElementType type, Passage passage) =>
            number == 0 || (type.Cell.Dimension < 2 && Prefix != "END" && passage.Keyword.Name != "RELEASE")
                ? -1
                : type.SideAt(number - Offset(type));

        /// <summary>The label for a side of a new cell, or with -1 for all of it.</summary>
        public string For(ElementType type, int side, Passage passage, Dialect dialect)
        {
            bool converts = passage.Keyword.Name == "SURFACE" && type.HasEdges && dialect != Dialect.Either;
            if (side < 0)
                return converts && dialect == Dialect.Abaqus && number > 0 ? number == 1 ? "SNEG" : "SPOS" : text;
            return converts ? type.LabelOf(side, dialect == Dialect.Calculix)
                : $"{Prefix}{type.NumberOf(side) + Offset(type)}{Suffix}";
        }
    }
}
