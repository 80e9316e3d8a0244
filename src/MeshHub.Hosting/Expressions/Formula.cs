namespace MeshHub.Hosting;

/// <summary>Computes a value from the values of a formula's variables. True is 1 and false is 0.</summary>
internal delegate double Evaluator(ReadOnlySpan<double> variables);

/// <summary>A name in a formula: <c>x</c>, <c>stress[2]</c> or <c>distance("wall")</c>.</summary>
internal sealed record Variable(string Name, string? Argument = null, int? Component = null);

/// <summary>A compiled formula. It can compute and nothing else: what its variables mean is up to the caller.</summary>
internal sealed record Formula(string Text, IReadOnlyList<Variable> Variables, Evaluator Evaluate);
