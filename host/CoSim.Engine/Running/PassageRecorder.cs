using System.Runtime.CompilerServices;
using CoSim.Tracing;

namespace CoSim.Engine;

/// <summary>Has a core take a passage, and writes that down. It has each waveform drawn once, for each memory that it is used on.</summary>
internal sealed class PassageRecorder(CpuSlot cpu, RunState run) : IPassage
{
    private const int FirstSlots = 1 << 8;

    private readonly IPassageCore core = (IPassageCore)cpu.Core;
    private Slot[] slots = new Slot[FirstSlots];

    public Passage Passage { get; } = new();

    /// <summary>Takes as many edges as the core can, up to a limit. Returns false if that is none.</summary>
    public bool Take(long limit, in Pins inputs, bool tentative)
    {
        if (Passage.Waveforms.Count > Passage.WaveformLimit)
        {
            (Passage.Waveforms, slots) = ([], new Slot[FirstSlots]);
        }

        var time = run.Time;
        Passage.Begin(time.Edge + 1, inputs);
        time.Limit = Math.Min(limit, time.Edge + Passage.EdgeLimit);
        (cpu.Passage, run.Tentative) = (Passage, tentative);
        try
        {
            core.Pass(this);
        }
        catch (Exception error) when (error is not CoSimException)
        {
            throw cpu.Blame(error);
        }
        finally
        {
            (cpu.Passage, run.Tentative) = (null, false);
        }

        Passage.LastEdge = time.Edge;
        return Passage.Edges > 0;
    }

    public PlainMemory MemoryAt(CycleKind kind, uint address) =>
        run.Bus.SpaceOf(kind).Find(address) is { Waits: <= IPassage.WaitLimit } region ? region.Shadow?.Plain ?? region.Plain : default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(UInt128 key, uint address, uint data, int times = 1)
    {
        var table = slots;
        for (int index = Hash(key); ; index++)
        {
            ref var slot = ref table[index & (table.Length - 1)];
            if (slot.Key == key && address - slot.First < slot.Size)
            {
                Passage.Strokes.Append() = new Stroke(slot.Waveform, address, data & slot.DataMask, times);
                return;
            }

            if (slot.Size == 0)
            {
                DrawAndAdd(key, address, data, times);
                return;
            }
        }
    }

    private static int Hash(UInt128 key) => (int)((((ulong)key + ((ulong)(key >> 64) * 0xD6E8FEB86659FD93)) * 0x9E3779B97F4A7C15) >> 44);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void DrawAndAdd(UInt128 key, uint address, uint data, int times)
    {
        var sketch = new WaveformSketch(cpu.Core);
        core.Draw(key, sketch);
        var region = sketch.Cycle is { Width: > 0, Kind: var kind }
            ? run.Bus.SpaceOf(kind).Find(address) ?? throw new InvalidOperationException($"a stroke goes to 0x{address:X}, in a gap")
            : null;
        var waveform = sketch.Finish(region);
        if (2 * Passage.Waveforms.Count >= slots.Length)
        {
            (var old, slots) = (slots, new Slot[2 * slots.Length]);
            foreach (var slot in old)
            {
                if (slot.Size != 0)
                {
                    Insert(slot);
                }
            }
        }

        Insert(new Slot(key, region?.Base ?? 0, region?.Size ?? 1L << 32, Passage.Waveforms.Count, waveform.DataMask));
        Passage.Waveforms.Add(waveform);
        Add(key, address, data, times);
    }

    private void Insert(Slot slot)
    {
        int index = Hash(slot.Key);
        while (slots[index & (slots.Length - 1)].Size != 0)
        {
            index++;
        }

        slots[index & (slots.Length - 1)] = slot;
    }

    /// <summary>The waveform for a key within a range of addresses. A dictionary would cost as much as the core's whole cycle.</summary>
    private readonly record struct Slot(UInt128 Key, uint First, long Size, int Waveform, uint DataMask);
}
