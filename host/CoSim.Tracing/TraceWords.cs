namespace CoSim.Tracing;

/// <summary>How traces spell kinds of cycle, masters and the cycles themselves.</summary>
internal static class TraceWords
{
    /// <summary>The master of the CPU's own cycles.</summary>
    public const string Cpu = "cpu";

    /// <summary>In the order of <see cref="CycleKind"/>.</summary>
    private static readonly string[] Kinds = ["fetch", "read", "write", "io-read", "io-write", "intack", "halt", "internal", "refresh"];

    /// <summary>Those, and then the kinds that files from another release or tool have brought.</summary>
    private static readonly string?[] AllKinds = [.. Kinds, .. new string?[byte.MaxValue + 1 - Kinds.Length]];

    public static IReadOnlyList<string> KindNames => Kinds;

    /// <summary>Whether a master is the CPU or a unit on its chip.</summary>
    public static bool IsOnCpu(string master) => master == Cpu || master.StartsWith($"{Cpu}.", StringComparison.Ordinal);

    public static string Name(this CycleKind kind) => AllKinds[(int)kind] ?? "unknown";

    /// <summary>The kind with a name, which need not be one of this release's. Null if it cannot be the name of a kind.</summary>
    public static CycleKind? Kind(string name)
    {
        if (name.Length is 0 or > 32 || !char.IsAsciiLetter(name[0]) || !name.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_'))
        {
            return null;
        }

        for (int index = 0; index < AllKinds.Length; index++)
        {
            if ((Interlocked.CompareExchange(ref AllKinds[index], name, null) ?? name).Equals(name, StringComparison.OrdinalIgnoreCase))
            {
                return (CycleKind)index;
            }
        }

        return null;
    }

    /// <summary>A cycle in a message: <c>the io-read at 0x0040 ('uart')</c>.</summary>
    public static string Describe(this TraceHeader header, in BusCycle cycle) =>
        $"the {cycle.Kind.Name()} at {header.Address(cycle)}{(cycle.Device is null ? "" : $" ('{Printable(cycle.Device)}')")}";

    public static string Address(this TraceHeader header, in BusCycle cycle) =>
        "0x" + cycle.Address.ToString($"X{header.AddressDigits(cycle.Kind)}");

    /// <summary>A user's text with escapes for control characters, so that it stays on its line and cannot command a terminal.</summary>
    public static string Printable(string text) => text.AsSpan().ContainsAnyExceptInRange(' ', '~')
        ? string.Concat(text.Select(c => char.IsControl(c) ? $"\\x{(int)c:X2}" : $"{c}"))
        : text;

    /// <summary>The start of some text from a file, for a message.</summary>
    public static string Excerpt(ReadOnlySpan<char> text) => Printable(text[..Math.Min(text.Length, 40)].ToString());
}
