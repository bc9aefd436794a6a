using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CoSim.Tracing;

/// <summary>A bus cycle or some idle time. <paramref name="Waveform"/> is an index into <see cref="Passage.Waveforms"/>.</summary>
internal readonly record struct Stroke(int Waveform, uint Address, uint Data, int Times);

/// <summary>A sink that takes a passage whole, rather than as the events that it stands for.</summary>
internal interface IPassageSink
{
    void OnPassage(Passage passage);
}

/// <summary>
/// All that happened in a run of edges in which a core reached only plain memory (see <see cref="IPassageCore"/>). One object serves for
/// each passage of a run in turn. Its last half clock is not over, so that is no part of its events.
/// </summary>
internal sealed class Passage
{
    /// <summary>The most edges that one may have, and the most waveforms that may be kept from one to the next.</summary>
    public const int EdgeLimit = 1 << 13, WaveformLimit = 1 << 13;

    private readonly Pins[] levels = new Pins[Waveform.LengthLimit];

    /// <summary>The waveforms so far. They stay from one passage to the next, until the list is replaced by a new one.</summary>
    public List<Waveform> Waveforms { get; set; } = [];

    public Batch<Stroke> Strokes { get; } = new();

    public Batch<CodeMark> Marks { get; set; } = new();

    public long FirstEdge { get; private set; }

    public long LastEdge { get; set; }

    public int Edges => (int)(LastEdge - FirstEdge + 1);

    /// <summary>The levels of the pins that the chip does not drive.</summary>
    public Pins Inputs { get; private set; }

    public void Begin(long firstEdge, in Pins inputs)
    {
        (FirstEdge, LastEdge, Inputs) = (firstEdge, firstEdge - 1, inputs);
        Strokes.Clear();
        Marks.Clear();
    }

    /// <summary>The stroke from which on there are so many cycles, or else the first, and the edge that starts it.</summary>
    public (int Index, long Edge) LastCycles(int count)
    {
        (int index, long edge) = (Strokes.Count, LastEdge + 1);
        while (index > 0 && count > 0)
        {
            var waveform = Waveforms[Strokes.Items[--index].Waveform];
            count -= waveform.Cycle is null ? 0 : 1;
            edge -= waveform.Length * Strokes.Items[index].Times;
        }

        return (index, edge);
    }

    /// <summary>Gives what a chip's module drives after each edge, which is never one of <paramref name="inputs"/>.</summary>
    public void Fill(UInt128 inputs, Span<Pins> driven)
    {
        var waveforms = CollectionsMarshal.AsSpan(Waveforms);
        var hidden = Waveform.Words(inputs);
        foreach (ref readonly var stroke in Strokes.Items)
        {
            var waveform = waveforms[stroke.Waveform];
            for (int left = stroke.Times; left > 0; left--, driven = driven[waveform.Length..])
            {
                waveform.Fill(stroke, hidden, hidesData: waveform.Cycle is { Guessed: true }, driven);
            }
        }
    }

    /// <summary>Gives it to a sink, whole if that can take it so.</summary>
    public void SendTo(TraceSink sink)
    {
        if (sink is IPassageSink whole)
        {
            whole.OnPassage(this);
            return;
        }

        var content = sink.Content;
        var marks = Marks.Items;
        long edge = FirstEdge;
        foreach (ref readonly var stroke in Strokes.Items)
        {
            for (int left = stroke.Times; left > 0; left--)
            {
                edge = Play(stroke, edge, ref marks, sink, content);
            }
        }
    }

    /// <summary>Gives a sink the events of one stroke, once, with the marks that fall in it. Returns the edge after its last.</summary>
    public long Play(in Stroke stroke, long edge, ref ReadOnlySpan<CodeMark> marks, TraceSink sink, TraceContent content)
    {
        var waveform = Waveforms[stroke.Waveform];
        var shape = waveform.Cycle;
        var cycle = shape is null
            ? default
            : new BusCycle(edge >> 1, shape.Kind, stroke.Address, 0, shape.Width, 0, TraceWords.Cpu, shape.Device);
        if (shape is not null && Wants(content, TraceContent.CycleStarts))
        {
            sink.OnCycleStart(cycle);
        }

        bool pins = Wants(content, TraceContent.Pins);
        if (pins)
        {
            waveform.Fill(stroke, hidden: default, hidesData: false, levels);
        }

        for (int index = 0; index < waveform.Length; index++, edge++)
        {
            if (index == shape?.End && Wants(content, TraceContent.Cycles))
            {
                sink.OnCycle(cycle with { Data = waveform.Transferred(stroke), Waits = shape.Waits });
            }

            for (; !marks.IsEmpty && marks[0].Edge <= edge; marks = marks[1..])
            {
                if (Wants(content, marks[0].Type))
                {
                    marks[0].SendTo(sink);
                }
            }

            if (pins && edge != LastEdge)
            {
                sink.OnHalfClock(edge, levels[index].Over(Inputs), waveform.Halves[index].State);
            }
        }

        return edge;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Wants(TraceContent content, TraceContent part) => (content & part) != 0;
}
