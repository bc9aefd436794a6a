using CoSim.Tracing;

namespace CoSim.Engine;

/// <summary>A waveform while a core draws it.</summary>
internal sealed class WaveformSketch(Core core) : IWaveform
{
    private readonly List<WaveformHalf> halves = [];
    private readonly Port? data = core.Pinout.Find(PortRole.Data);
    private int? addressShift;

    /// <summary>Its cycle, with no device yet.</summary>
    public WaveformCycle? Cycle { get; private set; }

    public void Add(string busState, in Pins pins) => halves.Add(halves.Count < Waveform.LengthLimit
        ? new WaveformHalf { Pins = pins, State = busState }
        : throw new InvalidOperationException($"a waveform has at most {Waveform.LengthLimit} half clocks"));

    public void ShowAddress(Port port, uint mask = uint.MaxValue)
    {
        int shift = port.Offset - port.FirstIndex;
        if (shift != (addressShift ??= shift) || shift < 0 || shift / 64 != port.Offset / 64)
        {
            throw new ArgumentException($"{port} does not follow the lower address pins in the pinout", nameof(port));
        }

        halves[^1] = Cleared(port, mask) with { AddressPins = halves[^1].AddressPins | port.Bits(mask) };
    }

    public void ShowData(uint mask = uint.MaxValue)
    {
        var port = data ?? throw new InvalidOperationException("the chip has no port with the role Data");
        halves[^1] = Cleared(port, mask) with { DataPins = halves[^1].DataPins | port.Bits(mask) };
    }

    public void EndCycle(CycleKind kind, int width, int waits) => Cycle = new WaveformCycle(kind, width, waits, null, halves.Count - 1);

    /// <summary>Gives the waveform, for the range that its cycle goes to if it has one.</summary>
    public Waveform Finish(Region? region)
    {
        var cycle = Cycle is null ? null
            : Cycle with { Device = region?.Slot.Name, Guessed = region?.Shadow is not null && Cycle.Kind.IsRead() };
        return halves.Count > 0
            ? new Waveform([.. halves], addressShift ?? 0, data?.Offset ?? 0, cycle, core.Shape)
            : throw new InvalidOperationException("a waveform has no half clock");
    }

    private WaveformHalf Cleared(Port port, uint mask)
    {
        var pins = halves[^1].Pins;
        pins.Drive(port, 0, mask);
        return halves[^1] with { Pins = pins };
    }
}
