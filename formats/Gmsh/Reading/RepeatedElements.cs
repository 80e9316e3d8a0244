namespace MeshHub.Formats.Gmsh;

/// <summary>
/// Makes one cell of an element that is listed several times: once for each of its physical groups, as versions 1 and 2
/// do it, or under one number in sections that were joined.
/// </summary>
internal sealed class RepeatedElements(MshInput input, EntityTable entities)
{
    private readonly Dictionary<long, Owner> unions = [];

    /// <summary>The numbers of the copies that were dropped, which data may still use.</summary>
    public List<long> CopyNumbers { get; } = [];

    /// <summary>For each copy, the number of the element that stands for it.</summary>
    public List<long> KeptNumbers { get; } = [];

    /// <summary>Whether any model entity comes with more than one physical tag; only then can there be copies.</summary>
    public static bool ArePossible(List<Owner> owners)
    {
        Dictionary<int, Owner>[] first = [[], [], [], []];
        foreach (Owner owner in owners)
        {
            if (!first[owner.Dimension].TryAdd(owner.Entity, owner) &&
                first[owner.Dimension][owner.Entity].Physicals[0] != owner.Physicals[0])
            {
                return true;
            }
        }
        return false;
    }

    public void Merge(ElementList list)
    {
        int width = list.Type.NodeCount, count = 0;
        int[] slots = Arrays.Filled((int)Math.Min((2L * list.Count) + 1, Array.MaxLength), -1),
            kept = Arrays.Allocate<int>(list.Count);
        for (int element = 0; element < list.Count; element++)
        {
            // A negative physical tag reverses the copy, so the order of the nodes must not matter.
            ReadOnlySpan<int> nodes = list.Nodes.AsSpan(element * width, width);
            Owner owner = entities.Owners[list.Owners[element]];
            ulong hash = Mix(~owner.Entity);
            foreach (int node in nodes)
                hash += Mix(node);
            int slot = (int)(hash % (ulong)slots.Length), earlier;
            while ((earlier = slots[slot]) >= 0 && !(entities.Owners[list.Owners[earlier]].Entity == owner.Entity &&
                SameSet(nodes, list.Nodes.AsSpan(earlier * width, width))))
            {
                slot = slot + 1 < slots.Length ? slot + 1 : 0;
            }
            if (earlier < 0 || !Absorb(list, earlier, element, owner))
                slots[slot] = kept[count++] = element;
        }
        if (count < list.Count)
            list.Keep(kept[..count]);
    }

    // Two elements on the same nodes in the same group are two cells, unless they have the same number too.
    private bool Absorb(ElementList list, int earlier, int element, Owner owner)
    {
        Owner before = entities.Owners[list.Owners[earlier]];
        if (owner.Physicals is not [var physical] || Array.IndexOf(before.Physicals, physical) >= 0)
            return list.Numbers[earlier] == list.Numbers[element];
        long key = ((long)before.Index << 32) + owner.Index;
        if (!unions.TryGetValue(key, out Owner? both))
        {
            input.Spend(4L * before.Physicals.Length, "physical groups");
            unions[key] = both = entities.Add(before.Dimension, before.Entity, [.. before.Physicals, physical], before.Partition);
        }
        list.Owners[earlier] = both.Index;
        CopyNumbers.Add(list.Numbers[element]);
        KeptNumbers.Add(list.Numbers[earlier]);
        return true;
    }

    private static bool SameSet(ReadOnlySpan<int> a, ReadOnlySpan<int> b) =>
        a.Contains(b[0]) && (a.SequenceEqual(b) || (!a.ContainsAnyExcept(b) && !b.ContainsAnyExcept(a)));

    private static ulong Mix(int value)
    {
        ulong bits = (ulong)value * 0x9E3779B97F4A7C15;
        return (bits ^ (bits >> 32)) * 0xD6E8FEB86659FD93;
    }
}
