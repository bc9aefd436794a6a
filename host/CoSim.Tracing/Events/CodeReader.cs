using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CoSim.Tracing;

/// <summary>
/// Disassembles each instruction from the bytes that the CPU fetched for it. That needs no access to memory, which may be in RTL, and shows
/// what really ran when code is overwritten or switched away after its fetch.
/// </summary>
internal sealed class CodeReader(Core core, string? syntax, TraceSink output) : TraceSink
{
    /// <summary>How many fetched bytes are remembered: more than any prefetch queue and any sensible instruction hold.</summary>
    private const int History = 32;
    private const int CacheSlots = 1 << 16;

    // Each byte is stored twice, History apart, so that any run of them is one span.
    private readonly byte[] bytes = new byte[2 * History];
    private readonly uint[] addresses = new uint[History];
    private readonly TracedInstruction?[] cache = new TracedInstruction?[CacheSlots];
    private long fetched, startClock;
    private InstructionStart start;
    private uint? fetching;
    private bool pending;

    /// <summary>The number of the pending instruction's first byte among all that were fetched, or -1 until it has been.</summary>
    private long first;

    /// <summary>While a passage is read: its marks so far, and the edge that has been reached.</summary>
    private List<CodeMark>? marks;
    private List<CodeMark> spare = [];
    private long edge;

    public override TraceContent Content => TraceContent.CycleStarts | TraceContent.Cycles | TraceContent.Instructions;

    public override void OnCycleStart(in BusCycle cycle) => fetching = cycle.Kind == CycleKind.Fetch ? cycle.Address : null;

    public override void OnCycle(in BusCycle cycle)
    {
        if (cycle.Kind == CycleKind.Fetch)
        {
            Fetched(cycle.Address, cycle.Data, cycle.Width);
        }
    }

    public override void OnInstruction(long clock, InstructionStart start)
    {
        // A chip with no queue starts an instruction as it starts to fetch it.
        (this.start, startClock, pending, first) = (start, clock, true, fetching == start.Address ? fetched : -1);
        TryDecode();
    }

    /// <summary>Gives up on the pending instruction. The hub calls it before the next one starts, and at the end.</summary>
    public void Abandon()
    {
        if (pending)
        {
            ref var cached = ref cache[start.Address % CacheSlots];
            Emit(cached is { Bytes.IsEmpty: true } && cached.Start == start ? cached : cached = new TracedInstruction(start, default, "?"));
        }
    }

    /// <summary>Adds each disassembly to the marks of a passage, where it would have come among the events.</summary>
    public void Read(Passage passage)
    {
        ReadOnlySpan<CodeMark> starts = CollectionsMarshal.AsSpan(passage.Marks);
        (marks, spare) = (spare, passage.Marks);
        marks.Clear();
        var waveforms = CollectionsMarshal.AsSpan(passage.Waveforms);
        long next = passage.FirstEdge;
        foreach (ref readonly var stroke in CollectionsMarshal.AsSpan(passage.Strokes))
        {
            var waveform = waveforms[stroke.Waveform];
            if (waveform.Cycle is { Kind: CycleKind.Fetch } cycle)
            {
                starts = Start(starts, before: next);
                fetching = stroke.Address;
                starts = Start(starts, before: next + cycle.End);
                edge = next + cycle.End;
                Fetched(stroke.Address, waveform.Transferred(stroke), cycle.Width);
            }

            next += waveform.Length * stroke.Times;
        }

        Start(starts, before: next);
        (passage.Marks, marks) = (marks, null);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<CodeMark> Start(ReadOnlySpan<CodeMark> starts, long before)
    {
        for (; !starts.IsEmpty && starts[0].Edge < before; starts = starts[1..])
        {
            Start(starts[0]);
        }

        return starts;
    }

    private void Start(in CodeMark mark)
    {
        edge = mark.Edge;
        Abandon();
        marks!.Add(mark);
        OnInstruction(mark.Clock, mark.Start);
    }

    private void Fetched(uint address, uint data, int width)
    {
        fetching = null;
        for (int index = 0; index < width; index++)
        {
            int slot = (int)(fetched++ & (History - 1));
            bytes[slot] = bytes[slot + History] = (byte)(data >> (8 * index));
            addresses[slot] = address + (uint)index;
        }

        if (pending)
        {
            TryDecode();
        }
    }

    private void TryDecode()
    {
        for (long index = fetched - 1; first < 0 && index >= Math.Max(0, fetched - History); index--)
        {
            first = addresses[index & (History - 1)] == start.Address ? index : -1;
        }

        if (first < 0 || first == fetched)
        {
            return;
        }

        if (fetched - first > History)
        {
            Abandon();
            return;
        }

        var code = bytes.AsSpan((int)(first & (History - 1)), (int)(fetched - first));
        ref var cached = ref cache[start.Address % CacheSlots];
        if (cached is { Bytes.Length: > 0 and var length } && cached.Start == start
            && cached.Bytes.Span.StartsWith(code[..Math.Min(length, code.Length)]))
        {
            if (code.Length >= length)
            {
                Emit(cached);
            }
        }
        else if (core.Disassemble(code, start, syntax) is { } decoded)
        {
            Emit(cached = new TracedInstruction(start, code[..decoded.Length].ToArray(), decoded.Text));
        }
    }

    private void Emit(TracedInstruction instruction)
    {
        pending = false;
        if (marks is null)
        {
            output.OnDisassembly(startClock, instruction);
        }
        else
        {
            marks.Add(new CodeMark(edge, startClock, start, instruction));
        }
    }
}
