using System.IO.MemoryMappedFiles;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CoSim.Tracing;

namespace CoSim.Bridge;

/// <summary>
/// Keeps a machine's whereabouts in mapped memory, where they outlive a simulator that is killed or crashes. That memory holds the shim's
/// window too, because only the shim knows how far the simulation has come within one.
/// </summary>
internal sealed unsafe class FlightRecorder
{
    private readonly Flight* flight;
    private readonly bool kept;

    /// <summary>With no path, there is only the window.</summary>
    public FlightRecorder(string? path)
    {
        using var file = path is null
            ? MemoryMappedFile.CreateNew(null, sizeof(Flight))
            : MemoryMappedFile.CreateFromFile(path, FileMode.CreateNew, null, sizeof(Flight));

        // The pointer is never released, because the shim may look at the window until the process ends.
        byte* first = null;
        file.CreateViewAccessor().SafeMemoryMappedViewHandle.AcquirePointer(ref first);
        flight = (Flight*)first;
        kept = path is not null;
    }

    public ShimWindow* Window => &flight->Window;

    public static Whereabouts? Read(string path)
    {
        if (!File.Exists(path) || !MemoryMarshal.TryRead(File.ReadAllBytes(path), out Flight flight))
        {
            return null;
        }

        int at = flight.Window.Played - 1;
        if (at < 0)
        {
            return flight.Latest;
        }

        var latest = flight.Latest with { Clock = (flight.FirstEdge + at) >> 1 };
        foreach (var cycle in flight.Cycles[..Math.Clamp(flight.CycleCount, 0, PassageWindow.EdgeLimit)])
        {
            var stage = at < cycle.End ? CycleStage.Running : CycleStage.Over;
            uint last = cycle.Kind.IsIo() ? flight.LastPort : flight.LastAddress;
            latest = cycle.Start <= at ? new Whereabouts(latest.Clock, stage, cycle.Kind, cycle.Address, last) : latest;
        }

        return latest;
    }

    public void Record(Machine machine)
    {
        if (kept)
        {
            flight->Latest = Whereabouts.Of(machine);
        }
    }

    /// <summary>Notes the cycles of a window that is about to be played.</summary>
    public void Record(Machine machine, Passage passage)
    {
        if (!kept)
        {
            return;
        }

        var waveforms = CollectionsMarshal.AsSpan(passage.Waveforms);
        int start = 0, count = 0;
        foreach (ref readonly var stroke in passage.Strokes.Items)
        {
            var waveform = waveforms[stroke.Waveform];
            if (waveform.Cycle is { } cycle)
            {
                flight->Cycles[count++] = new Cycle(stroke.Address, (short)start, (short)(start + cycle.End), cycle.Kind);
            }

            start += waveform.Length * stroke.Times;
        }

        (flight->FirstEdge, flight->CycleCount) = (passage.FirstEdge, count);
        (flight->LastAddress, flight->LastPort) = (machine.Bus.Memory.Last, machine.Bus.Io.Last);
    }

    /// <summary>A cycle runs from one edge of a window until another.</summary>
    private readonly record struct Cycle(uint Address, short Start, short End, CycleKind Kind);

    private struct Flight
    {
        public ShimWindow Window;

        /// <summary>From before the window, if one is being played.</summary>
        public Whereabouts Latest;
        public long FirstEdge;
        public uint LastAddress, LastPort;
        public int CycleCount;
        public CycleList Cycles;
    }

    [InlineArray(PassageWindow.EdgeLimit)]
    private struct CycleList
    {
        private Cycle first;
    }
}
