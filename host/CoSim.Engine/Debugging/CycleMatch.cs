namespace CoSim.Engine;

/// <summary>Matches the cycles that meet every condition given.</summary>
/// <param name="Kinds">A bit for each <see cref="CycleKind"/>, or 0 for any.</param>
/// <param name="Addresses">A range that one of the cycle's bytes is in.</param>
/// <param name="Master">The master's name.</param>
/// <param name="Device">The name of the device that answers.</param>
internal sealed record CycleMatch(int Kinds, (uint First, uint Last)? Addresses, string? Master, string? Device)
{
    public static bool Any(CycleMatch[] matches, in BusCycle cycle)
    {
        foreach (var match in matches)
        {
            if (match.Holds(cycle))
            {
                return true;
            }
        }

        return false;
    }

    private bool Holds(in BusCycle cycle) => (Kinds == 0 || ((Kinds >> (int)cycle.Kind) & 1) != 0)
        && (Addresses is not var (first, last) || (cycle.Address <= last && (long)cycle.Address + Math.Max(1, cycle.Width) > first))
        && (Master is null || Master.Equals(cycle.Master, StringComparison.OrdinalIgnoreCase))
        && (Device is null || Device.Equals(cycle.Device, StringComparison.OrdinalIgnoreCase));
}
