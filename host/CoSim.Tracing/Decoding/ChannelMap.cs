using System.Text.RegularExpressions;

namespace CoSim.Tracing;

/// <summary>One bit of a variable, and the pin that it shows.</summary>
/// <param name="Variable">The variable.</param>
/// <param name="Bit">The bit, counted from its right.</param>
/// <param name="Pin">The pin's place in <see cref="Pins"/>, or <see cref="ChannelMap.Clock"/>.</param>
/// <param name="Inverted">Whether the channel shows the opposite of the pin.</param>
internal sealed record Channel(VcdVariable Variable, int Bit, int Pin, bool Inverted = false);

/// <summary>Finds the chip's pins among a VCD's variables: where the user says, and otherwise by their names.</summary>
internal sealed partial class ChannelMap
{
    /// <summary>The place that stands for CLK.</summary>
    public const int Clock = Pins.Capacity;

    private readonly Dictionary<int, Channel> channels = [];
    private readonly IReadOnlyList<VcdVariable> variables;
    private readonly Port[] ports;
    private readonly Place file;

    public ChannelMap(string path, IReadOnlyList<VcdVariable> variables, Pinout pinout, DecodeOptions options, Action<string> warn)
    {
        (file, this.variables) = (new Place(path), variables);
        ports = [new Port("CLK", PortDirection.Input, Clock, 1, 0, 0, PortRole.None), .. pinout.Ports];
        var scope = ChooseScope(options.Scope, warn);
        foreach (string entry in options.Map.SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries)))
        {
            Map(entry, scope);
        }

        var mapped = channels.Values.Select(channel => channel.Variable).ToHashSet();
        foreach (var channel in ByName(scope.Where(variable => !mapped.Contains(variable)), unmarked: false))
        {
            channels.TryAdd(channel.Pin, channel);
        }

        // Analysers' channels often have the data sheet's name without its bar. In HDL that name would more likely be the inverse.
        var guessed = ByName(scope.Where(variable => !mapped.Contains(variable)), unmarked: true)
            .Where(channel => channels.TryAdd(channel.Pin, channel));
        if (string.Join(", ", guessed.Select(channel => TraceWords.Printable(channel.Variable.Name)).Distinct()) is { Length: > 0 } names)
        {
            warn($"{file}: these channels are taken to be active low, as the pins are: {names}; "
                + "for one that is not, use --map PIN=!CHANNEL");
        }

        Captured = channels.Keys.Where(pin => pin != Clock).Aggregate(UInt128.Zero, (bits, pin) => bits | (UInt128.One << pin));
    }

    public IEnumerable<Channel> Channels => channels.Values;

    public UInt128 Captured { get; }

    public bool HasClock => channels.ContainsKey(Clock);

    /// <summary>The pins of a port that are missing, as in <c>A[19:16]</c>, or null if none is.</summary>
    public string? Missing(Port port)
    {
        int[] indexes = [.. Enumerable.Range(0, port.Width).Where(bit => !channels.ContainsKey(port.Offset + bit))
            .Select(bit => port.FirstIndex + bit)];
        return indexes.Length == 0 ? null
            : indexes.Length == port.Width ? port.ToString()
            : indexes.Length > 1 && indexes[^1] - indexes[0] == indexes.Length - 1 ? $"{port.Name}[{indexes[^1]}:{indexes[0]}]"
            : string.Join(", ", indexes.Select(index => $"{port.Name}{index}"));
    }

    /// <summary>A name in capitals and without punctuation, with a closing N for any mark of being active low.</summary>
    private static string Plain(string name)
    {
        string letters = string.Concat(name.Where(char.IsAsciiLetterOrDigit)).ToUpperInvariant();
        return name is ['/' or '~' or '!' or '#', ..] or [.., '#' or '*'] ? letters + "N" : letters;
    }

    /// <summary>The spellings of a port, or of one of its pins.</summary>
    private static string[] Spellings(Port port, string index, bool unmarked)
    {
        string name = Plain(port.Name);
        return !port.Name.EndsWith("_N", StringComparison.Ordinal) ? unmarked ? [] : [name + index]
            : unmarked ? [name[..^1] + index]
            : [name + index, $"{name[..^1]}{index}N", $"N{name[..^1]}{index}"];
    }

    /// <summary>Lines a vector up with a port: by their indexes, unless the vector has the port's width under other numbers.</summary>
    private static IEnumerable<Channel> Align(VcdVariable vector, Port port, bool inverted = false)
    {
        var (left, right) = vector.Range is var (high, low) && (vector.Width != port.Width || Math.Min(high, low) == port.FirstIndex)
            ? (high, low)
            : (port.FirstIndex + vector.Width - 1, port.FirstIndex);
        return Enumerable.Range(0, port.Width)
            .Select(pin => new Channel(vector, (port.FirstIndex + pin - right) * (left < right ? -1 : 1), port.Offset + pin, inverted))
            .Where(channel => channel.Bit >= 0 && channel.Bit < vector.Width);
    }

    private IEnumerable<Channel> ByName(IEnumerable<VcdVariable> scope, bool unmarked)
    {
        var named = scope.ToLookup(variable => Plain(variable.Name));
        foreach (var port in ports)
        {
            var whole =
                Spellings(port, "", unmarked).SelectMany(name => named[name]).Where(variable => port.Width > 1 || variable.Width == 1);
            var single =
                from bit in Enumerable.Range(0, port.Width > 1 ? port.Width : 0)
                from name in Spellings(port, $"{port.FirstIndex + bit}", unmarked)
                from variable in named[name]
                where variable.Width == 1
                select new Channel(variable, 0, port.Offset + bit);
            foreach (var channel in whole.SelectMany(vector => Align(vector, port)).Concat(single))
            {
                yield return channel;
            }
        }
    }

    /// <summary>The scope that the user named, or else the one with the most pins.</summary>
    private List<VcdVariable> ChooseScope(string? name, Action<string> warn)
    {
        var scopes = variables.GroupBy(variable => variable.Scope).ToList();
        var named = scopes.FindAll(scope => name is null || $".{scope.Key}".EndsWith($".{name}", StringComparison.OrdinalIgnoreCase));
        if (named.Count == 0)
        {
            throw file.Error(name is null
                ? "it has no signals"
                : $"it has no scope '{name}'; {Spelling.Hint(name, scopes.Select(scope => scope.Key))}");
        }

        var ranked = named.Select(scope => (scope, found: ByName(scope, unmarked: false).DistinctBy(channel => channel.Pin).ToList()))
            .OrderByDescending(candidate => candidate.found.Count).ToList();
        var best = ranked[0];
        foreach (var (rival, found) in ranked.Skip(1).Where(other => other.found.Count == best.found.Count && other.found.Count > 0))
        {
            if (!rival.Key.StartsWith($"{best.scope.Key}.", StringComparison.Ordinal)
                && !found.Select(channel => channel.Variable.Code).SequenceEqual(best.found.Select(channel => channel.Variable.Code)))
            {
                warn($"{file}: the pins are taken from '{best.scope.Key}', although '{rival.Key}' has as many; --scope chooses");
                break;
            }
        }

        return [.. best.scope];
    }

    private void Map(string entry, List<VcdVariable> scope)
    {
        if (entry.Split('=', 2, StringSplitOptions.TrimEntries) is not [not "" and var pin, not "" and var source])
        {
            throw CoSimException.BadInput($"--map: '{entry}' is not of the form PIN=CHANNEL");
        }

        bool inverted = source[0] == '!' && Find(source, scope) is null;
        source = inverted ? source[1..] : source;
        var (port, bit) = FindPin(pin);
        var names = scope.Select(known => TraceWords.Printable(known.Name)).Take(100);
        var sources = Expand(source)
            .Select(name => Find(name, scope) ?? throw file.Error($"it has no channel '{name}'; {Spelling.Hint(name, names)}")).ToList();
        if (sources is [{ Width: > 1 } vector] && bit is null && port.Width > 1)
        {
            Align(vector, port, inverted).ToList().ForEach(channel => Put(channel, pin));
            return;
        }

        if (sources.Exists(variable => variable.Width != 1) || (bit ?? 0) + sources.Count > port.Width)
        {
            throw CoSimException.BadInput($"--map: '{source}' has more bits than there is room for in {port}, from {pin} on");
        }

        foreach (var (index, variable) in sources.Index())
        {
            Put(new Channel(variable, 0, port.Offset + (bit ?? 0) + index, inverted), pin);
        }
    }

    private void Put(Channel channel, string pin)
    {
        if (!channels.TryAdd(channel.Pin, channel) && channels[channel.Pin] is var other && other != channel)
        {
            throw CoSimException.BadInput($"--map: {pin} is given both '{other.Variable.Name}' and '{channel.Variable.Name}'");
        }
    }

    /// <summary>Spells out <c>D0..D7</c>.</summary>
    private static IEnumerable<string> Expand(string source)
    {
        if (Series().Match(source) is not { Success: true } match)
        {
            return [source];
        }

        int from = int.Parse(match.Groups["from"].ValueSpan), to = int.Parse(match.Groups["to"].ValueSpan);
        return Enumerable.Range(0, Math.Abs(to - from) + 1).Select(step => $"{match.Groups["stem"]}{from + (step * Math.Sign(to - from))}");
    }

    private (Port Port, int? Bit) FindPin(string name)
    {
        foreach (var port in ports)
        {
            for (int bit = -1; bit < port.Width; bit++)
            {
                if (Spellings(port, bit < 0 ? "" : $"{port.FirstIndex + bit}", unmarked: false).Contains(Plain(name)))
                {
                    return (port, bit < 0 ? null : bit);
                }
            }
        }

        throw CoSimException.BadInput($"--map: the chip has no pin '{name}'; {Spelling.Hint(name, ports.Select(port => port.Name))}");
    }

    private VcdVariable? Find(string name, List<VcdVariable> scope) => scope.Concat(variables).FirstOrDefault(variable =>
        variable.Name.Equals(name, StringComparison.OrdinalIgnoreCase) || variable.Path.Equals(name, StringComparison.OrdinalIgnoreCase));

    [GeneratedRegex(@"^(?<stem>.*?)(?<from>[0-9]{1,3})\.\.(\k<stem>)?(?<to>[0-9]{1,3})$")]
    private static partial Regex Series();
}
