using System.Text.RegularExpressions;

namespace CoSim.Engine;

/// <summary>Some adjacent pins of a terminal.</summary>
internal readonly partial record struct Slice(Terminal Terminal, int First, int Width)
{
    /// <summary>A one for each of them among the terminal's pins.</summary>
    public uint Mask => uint.MaxValue >> (32 - Width) << First;

    /// <summary>The net of the lowest, which must be wired.</summary>
    public Net Net => Terminal.Taps[First]!.Net;

    /// <summary>Finds <c>NAME</c>, <c>NAME[3]</c>, <c>NAME3</c> or <c>NAME[7:4]</c> among a part's pins.</summary>
    public static Slice Named(PartContext part, string text, Place place)
    {
        if (part.FindTerminal(text) is { } whole)
        {
            return new Slice(whole, 0, whole.Width);
        }

        var match = Indexed().Match(text);
        string name = match.Success ? match.Groups["name"].Value : text;
        if (!match.Success || part.FindTerminal(name) is not { } terminal)
        {
            throw place.Error($"'{part.Name}' has no pin '{text}'; {Spelling.Hint(name, part.Terminals.Select(pin => pin.Name))}");
        }

        int lowest = terminal.FirstIndex;
        int high = int.Parse(match.Groups["high"].Value);
        int low = match.Groups["low"].Success ? int.Parse(match.Groups["low"].Value) : high;
        return low >= lowest && low <= high && high < lowest + terminal.Width
            ? new Slice(terminal, low - lowest, high - low + 1)
            : throw place.Error($"'{text}' is outside {terminal}[{lowest + terminal.Width - 1}:{lowest}]");
    }

    public override string ToString() => Width == 1 ? Terminal.Describe(First)
        : Width == Terminal.Width ? $"{Terminal}"
        : $"{Terminal}[{Terminal.FirstIndex + First + Width - 1}:{Terminal.FirstIndex + First}]";

    [GeneratedRegex(@"^(?<name>.*?)(\[(?<high>[0-9]{1,4})(:(?<low>[0-9]{1,4}))?\]|(?<high>[0-9]{1,4}))$")]
    private static partial Regex Indexed();
}
