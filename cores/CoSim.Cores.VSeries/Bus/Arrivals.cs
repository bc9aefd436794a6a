using System.Runtime.CompilerServices;

namespace CoSim.Cores.VSeries;

/// <summary>Values on their way from the bus to the execution unit, oldest first, each with the clock from which it is there.</summary>
internal struct Arrivals
{
    private const int Slots = 16;

    private Ring ring;
    private int head;

    public int Count { get; private set; }

    /// <summary>The clock from which the oldest can be taken. There must be one.</summary>
    public readonly long ReadyAt => At(head).ReadyAt;

    public readonly ushort Peek(int index) => At(head + index).Value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(ushort value, long ready)
    {
        ref var slot = ref Unsafe.Add(ref ring[0], (head + Count++) & (Slots - 1));
        slot.ReadyAt = ready;
        slot.Value = value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ushort Take()
    {
        ushort value = At(head).Value;
        head = (head + 1) & (Slots - 1);
        Count--;
        return value;
    }

    public void Clear() => Count = 0;

    // The indexer of an inline array makes a span, which uses up the JIT's budget for inlining in the hottest code.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly ref readonly Arrival At(int index) =>
        ref Unsafe.Add(ref Unsafe.As<Ring, Arrival>(ref Unsafe.AsRef(in ring)), index & (Slots - 1));

    private struct Arrival
    {
        public long ReadyAt;
        public ushort Value;
    }

    [InlineArray(Slots)]
    private struct Ring
    {
        private Arrival first;
    }
}
