namespace CoSim.Engine;

/// <summary>The pins that a client names as a board file does: <c>cpu.INT</c>, <c>pic.IR[3]</c> or a named net.</summary>
internal sealed class NamedPins
{
    private readonly Port? port;
    private readonly bool isNet;

    public NamedPins(Machine machine, string name)
    {
        Name = name;
        var place = new Place($"pin '{name}'");
        PartContext[] parts = [machine.Cpu, .. machine.Devices];
        int dot = name.LastIndexOf('.');
        if (dot < 0)
        {
            var nets = machine.Shared.NamedNets;
            var net = nets.GetValueOrDefault(name) ?? throw place.Error("the board has no such net; " + Spelling.Hint(
                name, nets.Keys.Concat(parts.SelectMany(part => part.Terminals, (_, terminal) => $"{terminal}"))));
            (Slice, isNet) = (new Slice(net, 0, net.Width), true);
            return;
        }

        var owner = Array.Find(parts, part => part.Name.Equals(name[..dot], StringComparison.OrdinalIgnoreCase))
            ?? throw place.Error($"the board has no such part; {Spelling.Hint(name[..dot], parts.Select(part => part.Name))}");
        Slice = Slice.Named(owner, name[(dot + 1)..], place);
        port = owner == machine.Cpu ? machine.Pinout.Find(Slice.Terminal.Name) : null;
    }

    public string Name { get; }

    public Slice Slice { get; }

    /// <summary>A one for each pin, from bit 0.</summary>
    public uint Mask => Slice.Mask >> Slice.First;

    /// <summary>Why a client cannot drive them, or null if it can.</summary>
    public string? WhyUndrivable => port?.Role == PortRole.Data ? "carries the data of bus cycles"
        : isNet || Slice.Terminal.IsInput ? null
        : "is an output";

    /// <summary>Their levels, in the coding of the wire format, given those on the CPU.</summary>
    public (uint Value, uint Unknown) Read(in Pins cpu)
    {
        var (value, known) = port is not null ? ((uint)(cpu.SetBits >> port.Offset), cpu.Known(port))
            : isNet ? NetLevels()
            : Slice.Terminal.Levels;
        return ((value >> Slice.First) & Mask, (~known >> Slice.First) & Mask);
    }

    /// <summary>A named net has no pins of its own, so it shows what those on it have. Low wins, as it does at an input.</summary>
    private (uint Value, uint Known) NetLevels()
    {
        uint low = 0, known = 0;
        foreach (var own in Slice.Terminal.Taps)
        {
            foreach (var tap in own!.Net.Taps)
            {
                var (value, mask) = tap.Terminal.Levels;
                uint driven = (mask >> tap.Bit) & 1, inverted = tap.Inverted == own.Inverted ? 0u : 1;
                known |= driven << own.Bit;
                low |= (driven & ~((value >> tap.Bit) ^ inverted)) << own.Bit;
            }
        }

        return (known & ~low, known);
    }
}
