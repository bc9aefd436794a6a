namespace CoSim.Engine;

/// <summary>
/// Reads each part's <c>pins</c> table, which joins one of its pins to another part's (<c>OUT = "pic.IR[0]"</c>), through an inverter
/// (<c>"!cpu.NMI"</c>), to a named net (<c>"tick"</c>), to a constant, or to an array of those.
/// </summary>
internal sealed class Wiring(IReadOnlyList<PartContext> parts, RunState run)
{
    private readonly Netlist netlist = run.Nets;
    private readonly Dictionary<string, Terminal> namedNets = run.NamedNets;
    private readonly List<Wire> wires = [];

    /// <summary>Declares the keys that every part has for wiring, and gives their values.</summary>
    public static (BoardValue? Pins, BoardValue? OpenDrain) Keys(BoardOptions options) => (
        options.Ask("pins", "table", null, "What each pin is wired to, as in { OUT = \"cpu.INT\", GATE = 1 }"),
        options.Ask("open_drain", "array", null, "Outputs that only pull low, so that several can share a net"));

    public void Connect(Action<string> warn)
    {
        foreach (var part in parts)
        {
            var (pins, openDrain) = Keys(part.Board);
            foreach (var name in openDrain?.Items ?? [])
            {
                var drain = Slice.Named(part, name.Content as string ?? throw part.Board.Wrong(name, "a pin's name"), name.Place);
                drain.Terminal.OpenDrain |= drain.Terminal.IsOutput
                    ? drain.Mask
                    : throw name.Place.Error($"{drain} is not an output, so it has no drain");
            }

            if (pins is not null)
            {
                foreach (var wire in (pins.Content as BoardTable ?? throw part.Board.Wrong(pins, "a table")).Values.Values)
                {
                    foreach (var target in wire.Items)
                    {
                        Connect(Slice.Named(part, wire.Key, wire.Place), target);
                    }
                }
            }
        }

        netlist.ApplyConstants();
        foreach (var (own, other, place) in wires.DistinctBy(wire => wire.Own.Net))
        {
            if (Doubt(own, other) is not { } doubt)
            {
                continue;
            }

            if (own.Net.Taps.Find(tap => namedNets.ContainsValue(tap.Terminal)) is { } named)
            {
                netlist.Doubts.TryAdd(named.Terminal.Name, $"{place}: {doubt}");
            }
            else
            {
                warn($"{place}: {doubt}");
            }
        }
    }

    /// <summary>Says why a wire is probably a slip, if it can carry nothing.</summary>
    private string? Doubt(Slice own, Terminal other)
    {
        Terminal[] pins = [.. own.Net.Taps.Select(tap => tap.Terminal).Where(terminal => terminal.IsInput || terminal.IsOutput)];
        if (pins.Length > 1)
        {
            return pins.Any(pin => pin.IsOutput) ? null : $"nothing drives {own}: it is wired only to inputs";
        }

        if (!namedNets.ContainsValue(other))
        {
            return $"{own} is wired only to itself";
        }

        string? pin = parts.Select(part => part.FindTerminal(other.Name))
            .FirstOrDefault(found => found != null && found != own.Terminal)?.ToString();
        string? meant = Spelling.Nearest(other.Name, namedNets.Keys.Where(name => name != other.Name)) ?? pin;
        string hint = other.Name.ToUpperInvariant() is "GND" or "VSS" or "VCC" or "VDD" ? "; a constant level is written 0 or 1"
            : meant is not null ? $"; did you mean '{meant}'?"
            : "";
        return $"only {own} is on the net '{other.Name}'{hint}";
    }

    private void Connect(Slice own, BoardValue target)
    {
        string? text = (target.Content as string)?.Trim();
        bool inverted = text?.StartsWith('!') ?? false;
        text = inverted ? text![1..].Trim() : text;
        var other = text is [not (>= '0' and <= '9'), ..] || text?.Contains('.') == true
            ? Resolve(text, own.Width, target.Place)
            : Constant(own, text ?? target.Content, target);
        if (other.Width != own.Width)
        {
            throw target.Place.Error($"{own} and {other} cannot be wired together: their widths are {own.Width} and {other.Width}");
        }

        wires.Add(new(own, other.Terminal, target.Place));
        for (int bit = 0; bit < own.Width; bit++)
        {
            if (!netlist.Join(own.Terminal, own.First + bit, other.Terminal, other.First + bit, inverted))
            {
                throw target.Place.Error($"{own} is wired to {other} both directly and through an inverter");
            }
        }
    }

    private Slice Constant(Slice own, object level, BoardValue target)
    {
        if ((level is bool high ? (high ? 1 : 0) : NumberText.Read(level)) is not { } value || value < 0 || value >> own.Width != 0)
        {
            throw target.Place.Error(
                $"{own} must be wired to \"part.PIN\", a net's name or a level from 0 to {(1L << own.Width) - 1}, "
                + $"not {target.Description}");
        }

        if (!own.Terminal.IsInput)
        {
            throw target.Place.Error($"{own} is an output, so it cannot be tied to a level");
        }

        var constant = new Terminal("constant", $"{value}", own.Width, netlist) { IsConstant = true };
        constant.MakeOutput((uint)value);
        return new Slice(constant, 0, own.Width);
    }

    private Slice Resolve(string target, int width, Place place)
    {
        int dot = target.LastIndexOf('.');
        if (dot < 0)
        {
            if (target.Contains('['))
            {
                throw place.Error($"'{target}': a net has no parts; name a whole net, or a part's pins as in \"pic.IR[3]\"");
            }

            namedNets.TryAdd(target, new Terminal("net", target, width, netlist));
            return new Slice(namedNets[target], 0, namedNets[target].Width);
        }

        string name = target[..dot];
        var part = parts.FirstOrDefault(part => part.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw place.Error($"the board has no part '{name}'; {Spelling.Hint(name, parts.Select(part => part.Name))}");
        return Slice.Named(part, target[(dot + 1)..], place);
    }

    private sealed record Wire(Slice Own, Terminal Other, Place Place);
}
