using Fastenshtein;

namespace CoSim;

/// <summary>Helps with a name that is not among those known.</summary>
internal static class Spelling
{
    /// <summary>The known name that <paramref name="word"/> is most likely a slip for, if any is close.</summary>
    public static string? Nearest(string word, IEnumerable<string> known)
    {
        var measure = new Levenshtein(word.ToLowerInvariant());
        return known
            .Select(name => (name, distance: measure.DistanceFrom(name.ToLowerInvariant())))
            .Where(candidate => candidate.distance <= Math.Max(2, word.Length / 3))
            .OrderBy(candidate => candidate.distance)
            .ThenBy(candidate => Math.Abs(candidate.name.Length - word.Length))
            .Select(candidate => candidate.name)
            .FirstOrDefault();
    }

    /// <summary>The known name that the value of a command's option is, in either letter case.</summary>
    public static string Choose(string option, string word, IEnumerable<string> known) =>
        known.FirstOrDefault(name => name.Equals(word, StringComparison.OrdinalIgnoreCase))
        ?? throw CoSimException.BadInput($"{option}: '{word}' is not known; {Hint(word, known)}");

    /// <summary>The end of a message about <paramref name="word"/>: the nearest name, or else all of them.</summary>
    public static string Hint(string word, IEnumerable<string> known)
    {
        string[] names = [.. known.Distinct()];
        return Nearest(word, names) is { } nearest ? $"did you mean '{nearest}'?"
            : names.Length == 0 ? "there are none"
            : $"the choices are {string.Join(", ", names)}";
    }
}
