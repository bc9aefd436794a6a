using System.Text.Json;
using System.Text.RegularExpressions;

namespace CoSim.Tracing;

/// <summary>A variable of a VCD.</summary>
/// <param name="Scope">The dotted names of the scopes around it.</param>
/// <param name="Name">Its name, with the index if it is one bit of a vector.</param>
/// <param name="Code">What stands for it in the changes.</param>
/// <param name="Width">How many bits it has.</param>
/// <param name="Range">The indexes of its leftmost and rightmost bits, if it gives them.</param>
internal sealed record VcdVariable(string Scope, string Name, string Code, int Width, (int Left, int Right)? Range)
{
    public string Path => Scope.Length == 0 ? Name : $"{Scope}.{Name}";
}

/// <summary>The part of a VCD before its changes.</summary>
internal sealed partial class VcdDefinitions
{
    private const int WordLimit = 10_000;

    private readonly List<VcdVariable> variables = [];
    private readonly List<string> scopes = [];

    public VcdDefinitions(TextInput input)
    {
        for (string command; (command = input.Word().ToString().ToLowerInvariant()) != "$enddefinitions";)
        {
            if (command.Length == 0)
            {
                throw new Place(input.Path).Error("this is not a whole VCD: it has no $enddefinitions");
            }

            // Words outside commands are passed over: sigrok-cli prints a line of its own before the header.
            if (command[0] == '$')
            {
                var place = input.Place;
                Take(command, Arguments(input), place);
            }
        }
    }

    public IReadOnlyList<VcdVariable> Variables => variables;

    /// <summary>How many femtoseconds a tick has, if the file says.</summary>
    public Int128? Tick { get; private set; }

    /// <summary>The header, if CoSim wrote the file.</summary>
    public TraceHeader? Header { get; private set; }

    public bool FromVerilator { get; private set; }

    /// <summary>Reads up to a command's <c>$end</c>.</summary>
    public static List<string> Arguments(TextInput input)
    {
        List<string> words = [];
        for (var word = input.Word(); !word.IsEmpty && !word.Equals("$end", StringComparison.OrdinalIgnoreCase); word = input.Word())
        {
            if (words.Count < WordLimit)
            {
                words.Add(word.ToString());
            }
        }

        return words;
    }

    private void Take(string command, List<string> words, Place place)
    {
        switch (command, words)
        {
            case ("$scope", _): scopes.Add(string.Join(' ', words.Skip(1))); break;
            case ("$upscope", _) when scopes.Count > 0: scopes.RemoveAt(scopes.Count - 1); break;
            case ("$version", _): FromVerilator = words.Contains("VerilatedVcd"); break;
            case ("$timescale", _): Tick = TickOf(string.Concat(words), place); break;
            case ("$comment", [VcdTrace.HeaderMark, .. var json]): Header = HeaderOf(string.Join(' ', json), place); break;
            case ("$var", ["real" or "realtime" or "string" or "event" or "parameter", ..]): break;
            case ("$var", [_, var size, var code, _, ..]) when int.TryParse(size, out int width) && width >= 0:
                var match = Reference().Match(string.Join(' ', words.Skip(3)));
                var range = match.Groups["left"].Success ? (Index("left"), Index("right")) : ((int, int)?)null;
                variables.Add(new VcdVariable(string.Join('.', scopes), match.Groups["name"].Value, code, width, range));
                break;

                int Index(string group) => int.Parse(match.Groups[group].ValueSpan);
            case ("$var", _): throw place.Error("a $var needs a type, a width, a code and a name");
        }
    }

    private static Int128 TickOf(string text, Place place)
    {
        var match = Timescale().Match(text.ToLowerInvariant().Replace('µ', 'u'));
        int unit = Array.IndexOf(VcdTimescale.Units, match.Groups["unit"].Value);
        decimal femtoseconds = unit < 0 ? 0 : decimal.Parse(match.Groups["count"].Value);
        for (int finer = unit + 1; finer < VcdTimescale.Units.Length; finer++)
        {
            femtoseconds *= 1000;
        }

        return femtoseconds is >= 1 and <= 1e17m
            ? (Int128)femtoseconds
            : throw place.Error($"'{TraceWords.Excerpt(text)}' is not a timescale from 1 fs to 100 s");
    }

    private static TraceHeader HeaderOf(string text, Place place)
    {
        try
        {
            using var json = JsonDocument.Parse(text);
            return TraceHeader.Parse(json.RootElement, place);
        }
        catch (JsonException)
        {
            throw place.Error("the trace's header is not valid JSON");
        }
    }

    [GeneratedRegex(@"^(?<count>[0-9]{1,9}(\.[0-9]{1,9})?)(?<unit>[a-z]+)$")]
    private static partial Regex Timescale();

    [GeneratedRegex(@"^\\?(?<name>.*?)\s*(\[\s*(?<left>-?[0-9]{1,6})\s*:\s*(?<right>-?[0-9]{1,6})\s*\])?$")]
    private static partial Regex Reference();
}
