using System.Runtime.CompilerServices;

namespace CoSim.Cores.VSeries;

/// <summary>What the QS pins report, with their code.</summary>
internal enum QueueStatus : byte
{
    None,
    First,
    Flushed,
    Subsequent,
}

/// <summary>Code bytes on their way from the bus to the execution unit, and what the QS pins say of them.</summary>
internal struct PrefetchQueue
{
    private Arrivals bytes;
    private long shownAt;
    private QueueStatus shown;

    public readonly int Count => bytes.Count;

    /// <summary>The clock from which the first byte can be taken. There must be one.</summary>
    public readonly long ReadyAt => bytes.ReadyAt;

    public readonly QueueStatus StatusIn(long clock) => clock == shownAt ? shown : QueueStatus.None;

    /// <summary>Whether a byte has been ready for <paramref name="age"/> clocks, with none taken yet in this one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool HasByte(long now, int age = 0) => Count > 0 && ReadyAt + age <= now && shownAt != now;

    /// <summary>Whether a byte is ready, even if another has been taken in this clock.</summary>
    public readonly bool HasArrived(long now) => Count > 0 && ReadyAt <= now;

    public readonly byte Peek(int index) => (byte)bytes.Peek(index);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte Take(long now, QueueStatus status)
    {
        Show(now, status);
        return (byte)bytes.Take();
    }

    public void Add(byte value, long ready) => bytes.Add(value, ready);

    public void Clear() => bytes.Clear();

    public void Show(long now, QueueStatus status)
    {
        shownAt = now;
        shown = status;
    }
}
