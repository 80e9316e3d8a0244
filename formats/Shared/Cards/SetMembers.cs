namespace MeshHub.Formats;

/// <summary>The numbers from one to another in even steps. Those that a file does not define are no members.</summary>
internal readonly record struct NumberRange(long First, long Last, long Step = 1);

/// <summary>Finds the members of sets, and bounds the work that a small file can ask for with ranges and sets of sets.</summary>
/// <param name="file">The main file.</param>
/// <param name="length">The bytes of all its files.</param>
/// <param name="losses">Where members that do not exist are counted.</param>
internal sealed class SetMembers(InputFile file, long length, Tally losses)
{
    private long budget = (1 << 22) + (100 * length);

    /// <summary>Accounts for so many members.</summary>
    public void Spend(long count)
    {
        if ((budget -= count) < 0)
            throw file.Error("its sets have far more members than a file of this size can need");
    }

    /// <summary>The positions among <paramref name="numbers"/> of those in the ranges.</summary>
    public List<int> Find(IEnumerable<NumberRange> ranges, NumberMap map, List<long> numbers, string set)
    {
        List<int> members = [];
        foreach ((long first, long last, long step) in ranges)
        {
            long count = last < first ? 0 : ((last - first) / step) + 1;
            Spend(Math.Min(count, numbers.Count));
            if (count == 1 && map[first] < 0)
            {
                losses.Lose("skipped members that do not exist, in", set);
            }
            else if (count > numbers.Count)
            {
                AddWithin(new(first, last, step), numbers, members);
            }
            else
            {
                for (long number = first; number <= last; number += step)
                {
                    if (map[number] is >= 0 and var member)
                        members.Add(member);
                }
            }
        }
        return members;
    }

    private static void AddWithin(NumberRange range, List<long> numbers, List<int> members) =>
        members.AddRange(Enumerable.Range(0, numbers.Count).Where(i =>
            numbers[i] >= range.First && numbers[i] <= range.Last && (numbers[i] - range.First) % range.Step == 0));
}
