namespace CoSim.Tracing;

/// <summary>Reads a VCD's changes, and gives the levels of the chip's pins at each of its times.</summary>
internal sealed class VcdChanges
{
    private readonly TextInput input;
    private readonly Dictionary<string, Channel[]>.AlternateLookup<ReadOnlySpan<char>> channels;
    private readonly bool fromVerilator;
    private char[] value = new char[64];
    private UInt128 set, known;
    private Int128? nextTime = 0;

    public VcdChanges(TextInput input, VcdDefinitions definitions, ChannelMap map)
    {
        (this.input, fromVerilator) = (input, definitions.FromVerilator);
        channels = map.Channels.GroupBy(channel => channel.Variable.Code).ToDictionary(same => same.Key, same => same.ToArray())
            .GetAlternateLookup<ReadOnlySpan<char>>();
        set = map.Captured;
    }

    public Int128 Time { get; private set; }

    /// <summary>The levels once all the changes at <see cref="Time"/> are made. A pin is X until it is first given.</summary>
    public Pins Pins => new(set, known);

    public Level Clock { get; private set; } = Level.Unknown;

    /// <summary>Moves to the next time. Returns false at the end of the file.</summary>
    public bool Next()
    {
        if (nextTime is not { } time)
        {
            return false;
        }

        (Time, nextTime) = (time, null);
        for (var word = input.Word(); !word.IsEmpty; word = input.Word())
        {
            if (word[0] != '#')
            {
                Change(word);
            }
            else if (ReadTime(word[1..]) is var next && next > Time)
            {
                nextTime = next;
                break;
            }
        }

        return true;
    }

    /// <summary>The levels of Verilog, and those that VHDL's std_logic adds.</summary>
    private static Level? LevelOf(char symbol) => char.ToLowerInvariant(symbol) switch
    {
        '0' or 'l' => Level.Low,
        '1' or 'h' => Level.High,
        'z' => Level.Floating,
        'x' or 'u' or 'w' or '-' => Level.Unknown,
        _ => null,
    };

    private Int128 ReadTime(ReadOnlySpan<char> digits) =>
        !ulong.TryParse(digits, out ulong time) ? throw input.Place.Error($"a time must be a whole number up to {ulong.MaxValue}")
        : time < Time ? throw input.Place.Error($"the time goes back from {Time} to {time}")
        : time;

    private void Change(ReadOnlySpan<char> word)
    {
        switch (word[0])
        {
            case '$' when word is "$comment":
                VcdDefinitions.Arguments(input);
                break;
            case '$': // $dumpvars and its like only put brackets around changes.
                break;
            case 'b' or 'B':
                int length = word.Length - 1;
                value = value.Length < length ? new char[length] : value;
                word[1..].CopyTo(value);
                Apply(value.AsSpan(0, length), input.Word());
                break;
            case 'r' or 'R' or 's' or 'S':
                input.Word();
                break;
            case > '1' and <= '?' when fromVerilator: // Version 5.006 may leave its neighbours' bits above a wire's own.
                Apply((word[0] & 1) == 0 ? "0" : "1", word[1..]);
                break;
            default:
                Apply(LevelOf(word[0]) is null ? throw NotAChange(word) : word[..1], word[1..]);
                break;
        }
    }

    private void Apply(ReadOnlySpan<char> bits, ReadOnlySpan<char> code)
    {
        if (!channels.TryGetValue(code, out var shown))
        {
            return;
        }

        foreach (var channel in shown)
        {
            // A value that is too short is filled from the left with 0, or with its own X or Z.
            bool filled = channel.Bit >= bits.Length;
            var level = (bits.IsEmpty ? null : LevelOf(filled ? bits[0] : bits[^(channel.Bit + 1)])) ?? throw NotAChange(bits);
            level = filled && level == Level.High ? Level.Low : level;
            level = channel.Inverted && level >= Level.Low ? (Level)((int)level ^ 1) : level;
            if (channel.Pin == ChannelMap.Clock)
            {
                Clock = level;
                continue;
            }

            var pin = UInt128.One << channel.Pin;
            set = level is Level.High or Level.Unknown ? set | pin : set & ~pin;
            known = level >= Level.Low ? known | pin : known & ~pin;
        }
    }

    private CoSimException NotAChange(ReadOnlySpan<char> word) =>
        input.Place.Error($"'{TraceWords.Excerpt(word)}' is not a time or a change of value");
}
