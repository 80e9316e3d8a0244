using System.Text.RegularExpressions;

namespace MeshHub.Formats.Nastran;

/// <summary>Tells the cards that name no grid or element from those that we do not know.</summary>
internal static partial class Grammar
{
    /// <summary>
    /// Any card that no statement has taken, and that is not known to be plain, stops a change at what it may name.
    /// </summary>
    public static void ForbidTheRest(BulkIndex index)
    {
        foreach (string name in index.Names.Where(name => !index.IsTaken(name) && !Plain().IsMatch(name)).ToArray())
        {
            foreach (Entry entry in index.Named(name).Where(entry => !IsPlainHere(entry)))
            {
                index.Forbid(entry.Place, $"{TextDecoding.Excerpt(name)} may name grids or elements in a way that MeshHub " +
                    "does not know", entry.Fields.Skip(HasOwnNumber(name) ? 1 : 0));
            }
        }
        if (index.Text.Parts is { } parts)
            index.Needs.Forbid(parts, "part superelements and modules are joined to the mesh by position", null, []);
        if (index.Elements.Repeated is { } twice)
            index.Needs.Forbid(index.EntryOf(index.Elements[twice]).Place, $"two elements have the number {twice}", null, []);
    }

    private static bool HasOwnNumber(string name) =>
        Leftovers.IsElement(name) || name is "BLSEG" or "BEDGE" or "DEFORM" or "TEMPBC";

    private static bool IsPlainHere(Entry entry) => entry.Name switch
    {
        "NSML" => entry.Word(1) is ['P', ..],
        "BCBODY" => entry.Word(2) is "" or "DEFORM" && entry.Count <= 8,
        _ => false,
    };

    // Materials, properties, tables, methods, combinations of sets, loads on the whole body, contact between named regions,
    // optimisation of properties, and the aerodynamic model, which meets the grids only through SET1.
    [GeneratedRegex("""
        ^(?: GRID | GRDSET | MAT.* | CREEP | TAB.* | CORD2[RCS] | [SE]POINT | POINT | ECHOO(?:N|FF) | MDLPRM
        | P(?:SHELL|SHEAR|COMP.*|SOLID|LSOLID|LPLANE|PLANE|ROD|TUBE|BAR.?|BEAM.?|BEND|BCOMP|BMSECT|BRSECT|BUSH.*|ELAST?|DAMP.?
            |MASS|GAP|VISC|WELD|FAST|CONVM?|HBDY|COHE|SOLCZ|GASK|SHLN[12]|SLDN1|ANEL|AERO[1-5]|CONT)
        | EIG(?:RL|P) | FREQ[1-5]? | TSTEP.* | NL(?:PARM|PCI|STEP|CNTL2?|MOPTS|STRAT|OUT|ADAPT) | ITER | RAND(?:PS|T1) | HYBDAMP
        | (?:SPC|MPC|NSM)ADD | LOAD(?:ADD)? | DLOAD | [RT]LOAD[12] | LSEQ | GRAV | ACCEL | TEMPD | RADMT? | DMI | DTI
        | BC(?:TSET|TADD|TPARA|TPARM|TABLE|TABL1|PARA|PROPS?|ONECT|ONPRG|ONPRP|BODY1|BDPRP) | BG(?:SET|ADD|PARM) | BFRIC
        | DESVAR | DLINK | DDVAL | DV[PM]REL[12] | DCON(?:STR|ADD) | DOPTPRM | DSCREEN | DEQATN | DTABLE
        | AEROS? | AE(?:FACT|STAT|SURF|LIST|LINK|PARM|COMPL?) | CAERO[1-5] | SPLINE[1245] | MKAERO[12] | FLUTTER | FLFACT
        | MONPNT1 | TRIM | GUST | DIVERG | DMI[JK]I?
        )$
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Plain();
}
