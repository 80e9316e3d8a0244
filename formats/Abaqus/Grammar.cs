namespace MeshHub.Formats.Abaqus;

/// <summary>How the data lines of a keyword name nodes, elements and faces.</summary>
internal enum Meaning
{
    /// <summary>We do not know.</summary>
    Unknown,
    /// <summary>Not at all, or only through sets and surfaces that may grow with the mesh.</summary>
    Plain,
    Structure,
    Nodes,
    Elements,
    Set,
    /// <summary>
    /// A node, a range of degrees of freedom and perhaps a value, which hold on the faces and edges of the nodes.
    /// </summary>
    Support,
    /// <summary>A node and values, which are interpolated.</summary>
    Field,
    /// <summary>A node and an amount, which is shared out.</summary>
    Load,
    /// <summary>An element, and perhaps the label of a face.</summary>
    OnElements,
    NodeList,
    ElementList,
    IntegrationPoints,
    Normals,
    Equations,
    Constraints,
}

/// <summary>The keywords of Abaqus and CalculiX that we know, in upper case without blanks.</summary>
internal static class Grammar
{
    private const string OfBoth =
        "AMPLITUDE BASEMOTION BEAMGENERALSECTION BEAMSECTION BUCKLE CFD CHANGEFRICTION CLEARANCE COMPLEXFREQUENCY CONDUCTIVITY " +
        "CONTACTDAMPING CONTACTFILE CONTACTOUTPUT CONTACTPAIR CONTACTPRINT CONTROLS COUPLEDTEMPERATURE-DISPLACEMENT COUPLING " +
        "CREEP CYCLICHARDENING CYCLICSYMMETRYMODEL DAMPING DASHPOT DEFORMATIONPLASTICITY DENSITY DEPVAR DESIGNRESPONSE " +
        "DISTRIBUTING DISTRIBUTIONTABLE DSLOAD DYNAMIC ELASTIC ELECTRICALCONDUCTIVITY ELEMENTOUTPUT ELFILE ELPRINT ENDSTEP " +
        "EXPANSION FILTER FLUIDSECTION FREQUENCY FRICTION GAP GAPCONDUCTANCE GAPHEATGENERATION HEADING HEATTRANSFER " +
        "HYPERELASTIC HYPERFOAM KINEMATIC MAGNETICPERMEABILITY MASS MATERIAL MEMBRANESECTION MODALDAMPING MODALDYNAMIC " +
        "NODEFILE NODEOUTPUT NODEPRINT ORIENTATION OUTPUT PHYSICALCONSTANTS PLASTIC PRE-TENSIONSECTION RESTART RIGIDBODY " +
        "SECTIONPRINT SELECTCYCLICSYMMETRYMODES SHELLSECTION SOLIDSECTION SPECIFICHEAT SPRING STATIC STEADYSTATEDYNAMICS STEP " +
        "SUBSTRUCTUREGENERATE SUBSTRUCTUREMATRIXOUTPUT SURFACEBEHAVIOR SURFACEINTERACTION TIE TIMEPOINTS TRANSFORM USERELEMENT " +
        "USERMATERIAL VIEWFACTOR VISCO";

    private const string OfCalculix =
        "CHANGECONTACTTYPE CHANGEMATERIAL CHANGEPLASTIC CHANGESOLIDSECTION CHANGESURFACEBEHAVIOR CONSTRAINT CORRELATIONLENGTH " +
        "ELECTROMAGNETICS FACEPRINT FEASIBLEDIRECTION FLUIDCONSTANTS FLUIDSECTIONS GEOMETRICCONSTRAINT GREEN MEMBRANE " +
        "NOANALYSIS OBJECTIVE REFINEMESH ROBUSTDESIGN SENSITIVITY SPECIFICGASCONSTANT TRANSFORMF " +
        "UNCOUPLEDTEMPERATURE-DISPLACEMENT USERSECTION VALUESATINFINITY";

    private const string OfAbaqus =
        "ACOUSTICMEDIUM ANISOTROPICHYPERELASTIC ANNEAL BEAMADDEDINERTIA BIAXIALTESTDATA BRITTLECRACKING BRITTLEFAILURE " +
        "BRITTLESHEAR BULKVISCOSITY CAPHARDENING CAPPLASTICITY CASTIRONCOMPRESSIONHARDENING CASTIRONPLASTICITY " +
        "CASTIRONTENSIONHARDENING CENTROID CLAYHARDENING CLAYPLASTICITY COHESIVEBEHAVIOR COHESIVESECTION COMBINEDTESTDATA " +
        "CONCRETE CONCRETECOMPRESSIONDAMAGE CONCRETECOMPRESSIONHARDENING CONCRETEDAMAGEDPLASTICITY CONCRETETENSIONDAMAGE " +
        "CONCRETETENSIONSTIFFENING CONNECTORBEHAVIOR CONNECTORCONSTITUTIVEREFERENCE CONNECTORDAMAGEEVOLUTION " +
        "CONNECTORDAMAGEINITIATION CONNECTORDAMPING CONNECTORELASTICITY CONNECTORFAILURE CONNECTORFRICTION CONNECTORHARDENING " +
        "CONNECTORLOCK CONNECTORPLASTICITY CONNECTORPOTENTIAL CONNECTORSECTION CONNECTORSTOP CONSTRAINTCONTROLS CONTACT " +
        "CONTACTCONTROLS CONTACTCONTROLSASSIGNMENT CONTACTEXCLUSIONS CONTACTFORMULATION CONTACTINCLUSIONS " +
        "CONTACTINITIALIZATIONASSIGNMENT CONTACTINITIALIZATIONDATA CONTACTINTERFERENCE CONTACTPROPERTYASSIGNMENT " +
        "CONTACTSTABILIZATION COUPLEDTHERMAL-ELECTRICAL CRUSHABLEFOAM CRUSHABLEFOAMHARDENING DAMAGEEVOLUTION DAMAGEINITIATION " +
        "DAMAGESTABILIZATION DIAGNOSTICS DIELECTRIC DIFFUSIVITY DIRECTCYCLIC DRUCKERPRAGER DRUCKERPRAGERHARDENING DSFLUX " +
        "DYNAMICTEMPERATURE-DISPLACEMENT ENDLOADCASE ENERGYFILE ENERGYOUTPUT ENERGYPRINT EOS FAILSTRAIN FAILSTRESS FILEFORMAT " +
        "FILMPROPERTY FIXEDMASSSCALING FLUIDBEHAVIOR FLUIDBULKMODULUS FLUIDCAVITY FLUIDDENSITY GAPRADIATION GASKETBEHAVIOR " +
        "GASKETELASTICITY GASKETSECTION GASKETTHICKNESSBEHAVIOR GEOSTATIC GLOBALDAMPING HEATCAP HEATGENERATION " +
        "HOURGLASSSTIFFNESS HYPOELASTIC HYSTERESIS INCREMENTATIONOUTPUT INELASTICHEATFRACTION INERTIARELIEF INTEGRATEDOUTPUT " +
        "INTEGRATEDOUTPUTSECTION JOULEHEATFRACTION LATENTHEAT LOADCASE LOWDENSITYFOAM MASSDIFFUSION MODALFILE MODALOUTPUT " +
        "MODALPRINT MOHRCOULOMB MOHRCOULOMBHARDENING MONITOR MULLINSEFFECT NONSTRUCTURALMASS PARAMETER PERMEABILITY " +
        "PIEZOELECTRIC PLANARTESTDATA POROUSELASTIC POROUSMETALPLASTICITY POTENTIAL PREPRINT PRINT RANDOMRESPONSE " +
        "RATEDEPENDENT REBARLAYER RESPONSESPECTRUM ROTARYINERTIA SECTIONCONTROLS SECTIONFILE SECTIONPOINTS SELECTEIGENMODES " +
        "SFILM SHEARCENTER SHEARFAILURE SHEARTESTDATA SHELLGENERALSECTION SHELLTOSOLIDCOUPLING SOILS SOLUBILITY " +
        "SOLUTIONTECHNIQUE SOLVERCONTROLS SPECTRUM SRADIATE SURFACEPROPERTY SURFACEPROPERTYASSIGNMENT SURFACESECTION " +
        "SURFACESMOOTHING SWELLING TENSILEFAILURE TENSIONSTIFFENING TRANSVERSESHEARSTIFFNESS TRS UELPROPERTY UNIAXIALTESTDATA " +
        "USERDEFINEDFIELD USEROUTPUTVARIABLES VARIABLEMASSSCALING VISCOELASTIC VISCOSITY VISCOUS VOLUMETRICTESTDATA";

    private static readonly Dictionary<string, (Meaning Meaning, Dialect Of)> Known = Table(
        (Meaning.Plain, OfBoth, OfCalculix, OfAbaqus),
        (Meaning.Structure, "INCLUDE", "", "PART ENDPART ASSEMBLY ENDASSEMBLY INSTANCE ENDINSTANCE SYSTEM"),
        (Meaning.Nodes, "NODE", "", "NGEN NFILL"),
        (Meaning.Elements, "ELEMENT", "", "ELGEN"),
        (Meaning.Set, "NSET ELSET", "", ""),
        (Meaning.Support, "BOUNDARY RETAINEDNODALDOFS", "", "KINEMATICCOUPLING"),
        (Meaning.Field, "TEMPERATURE NODALTHICKNESS INITIALCONDITIONS", "", "FIELD PRESSURESTRESS MASSFLOWRATE"),
        (Meaning.Load, "CLOAD CFLUX DISTRIBUTINGCOUPLING", "", "CECHARGE CECURRENT CFLOW CFILM CRADIATE"),
        (Meaning.OnElements, "SURFACE DLOAD DFLUX FILM RADIATE DISTRIBUTION", "BOUNDARYF MASSFLOW",
            "CONNECTORLOAD CONNECTORMOTION DECHARGE DECURRENT DFLOW FLOW FOUNDATION RELEASE"),
        (Meaning.NodeList, "SUBMODEL", "DESIGNVARIABLES", ""),
        (Meaning.ElementList, "MODELCHANGE", "", "EMBEDDEDELEMENT"),
        (Meaning.IntegrationPoints, "", "INITIALSTRAININCREASE", ""),
        (Meaning.Normals, "NORMAL", "", ""),
        (Meaning.Equations, "EQUATION", "", ""),
        (Meaning.Constraints, "MPC", "", ""),
        (Meaning.Unknown, "", "EQUATIONF NETWORKMPC CRACKPROPAGATION GEOMETRICTOLERANCE HCF RANDOMFIELD", "NCOPY NMAP ELCOPY"));

    /// <summary>The keyword that a name is or starts, if there is only one, or one that all the others start with.</summary>
    public static string FullName(string name)
    {
        if (name.Length < 3 || Known.ContainsKey(name))
            return name;
        string[] longer = [.. Known.Keys.Where(key => key.StartsWith(name, StringComparison.Ordinal)).OrderBy(key => key.Length)];
        return longer is [var first, ..] && longer.All(key => key.StartsWith(first, StringComparison.Ordinal)) ? first : name;
    }

    /// <summary>Whether a solver does not have a keyword. CalculiX has none beyond those listed here.</summary>
    public static bool Lacks(Dialect dialect, string name) => dialect != Dialect.Either &&
        (Known.TryGetValue(name, out var known) ? known.Of != Dialect.Either && known.Of != dialect
        : dialect == Dialect.Calculix);

    public static Meaning MeaningOf(Keyword keyword) => (keyword.Name, keyword.Choice("TYPE")) switch
    {
        _ when ReadsResults(keyword) => Meaning.Unknown,
        ("SURFACE", _) when keyword.Has("COMBINE") || keyword.Has("CROP") => Meaning.Plain,
        ("SURFACE", var type) => type == "NODE" ? Meaning.NodeList : type is "" or "ELEMENT" ? Meaning.OnElements : Meaning.Plain,
        ("INITIALCONDITIONS", _) when keyword.Has("USER") => Meaning.Plain,
        ("INITIALCONDITIONS", "STRESS" or "PLASTICSTRAIN" or "SOLUTION") => Meaning.IntegrationPoints,
        ("INITIALCONDITIONS", "HARDENING" or "DAMAGEINITIATION" or "SPECIFICENERGY") => Meaning.OnElements,
        ("INITIALCONDITIONS",
            not ("TEMPERATURE" or "VELOCITY" or "DISPLACEMENT" or "FLUIDVELOCITY" or "PRESSURE" or "TOTALPRESSURE" or
            "MASSFLOW" or "FIELD" or "CONCENTRATION" or "SATURATION" or "POREPRESSURE" or "RATIO" or "TURBULENCE")) =>
                Meaning.Unknown,
        ("SUBMODEL", "SURFACE") or ("DESIGNVARIABLES", "ORIENTATION") or ("MODELCHANGE", "CONTACTPAIR") => Meaning.Plain,
        ("DISTRIBUTION", _) when keyword.Choice("LOCATION") == "NODE" => Meaning.Field,
        ("CLEARANCE", _) when keyword.Has("TABULAR") => Meaning.Unknown,
        ("ORIENTATION", _) when keyword.Choice("DEFINITION") == "OFFSETTONODES" => Meaning.Unknown,
        _ => Known.GetValueOrDefault(keyword.Name).Meaning,
    };

    /// <summary>Whether a keyword takes values from another run's files, by the numbers of this mesh.</summary>
    public static bool ReadsResults(Keyword keyword) => keyword.Name switch
    {
        "RESTART" or "VIEWFACTOR" => keyword.Has("READ"),
        "TEMPERATURE" or "FIELD" or "INITIALCONDITIONS" or "PRESSURESTRESS" or "IMPERFECTION" =>
            keyword.Has("FILE") && !keyword.Has("INTERPOLATE"),
        var name => name is "IMPORT" or "MAPSOLUTION",
    };

    /// <summary>What the procedure of a step solves for; nothing for any other keyword.</summary>
    public static Analysis AnalysisOf(string name) => name switch
    {
        "HEATTRANSFER" or "COUPLEDTHERMAL-ELECTRICAL" or "MASSDIFFUSION" => Analysis.Thermal,
        "ELECTROMAGNETICS" => Analysis.Mechanical | Analysis.Thermal | Analysis.Electric,
        _ when name.EndsWith("TEMPERATURE-DISPLACEMENT", StringComparison.Ordinal) => Analysis.Mechanical | Analysis.Thermal,
        "STATIC" or "DYNAMIC" or "FREQUENCY" or "BUCKLE" or "VISCO" or "SOILS" or "GEOSTATIC" => Analysis.Mechanical,
        _ => default,
    };

    private static Dictionary<string, (Meaning, Dialect)> Table(
        params (Meaning Meaning, string Both, string Calculix, string Abaqus)[] rows) => rows
        .SelectMany(row =>
        ((string, Dialect)[])[(row.Both, Dialect.Either), (row.Calculix, Dialect.Calculix), (row.Abaqus, Dialect.Abaqus)],
            (row, list) => (row.Meaning, Names: list.Item1.Split(' ', StringSplitOptions.RemoveEmptyEntries), Of: list.Item2))
        .SelectMany(list => list.Names, (list, name) => (name, (list.Meaning, list.Of))).ToDictionary();
}
