using System.Runtime.CompilerServices;

namespace CoSim.Cores.VSeries;

/// <summary>The results of reads that the execution unit has not yet collected, oldest first.</summary>
internal struct ReadResults
{
    private const int Slots = 4;

    private Ring<long> readyAt;
    private Ring<ushort> values;
    private int head, count;

    /// <summary>The clock from which the oldest can be taken, if there is one.</summary>
    public readonly long ReadyAt => count > 0 ? readyAt[head] : BusUnit.Never;

    public void Add(ushort value, long ready)
    {
        int slot = (head + count++) & (Slots - 1);
        values[slot] = value;
        readyAt[slot] = ready;
    }

    public bool TryTake(long now, out ushort value)
    {
        value = values[head];
        if (count == 0 || readyAt[head] > now)
        {
            return false;
        }

        head = (head + 1) & (Slots - 1);
        count--;
        return true;
    }

    [InlineArray(Slots)]
    private struct Ring<T>
    {
        private T first;
    }
}
