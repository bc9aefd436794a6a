namespace CoSim.Engine;

/// <summary>Names the sections of one snapshot, as in <c>the pin INT of 'cpu'</c> and <c>the alarm #2 of 'uart'</c>.</summary>
internal sealed class SectionNames
{
    private readonly Dictionary<string, int> seen = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Snapshots hold these names, so their wording cannot change.</summary>
    public string Next(string owner, string kind, string name)
    {
        string item = name.Length == 0 ? $"the {kind}" : $"the {kind} {name}", whose = owner.Length == 0 ? "" : $" of '{owner}'";
        int count = seen[item + whose] = seen.GetValueOrDefault(item + whose) + 1;
        return count == 1 ? item + whose : $"{item} #{count}{whose}";
    }
}
