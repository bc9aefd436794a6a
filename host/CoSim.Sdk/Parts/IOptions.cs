namespace CoSim.Sdk;

/// <summary>
/// A part's table in the board file. Asking for an option declares it: <c>cosim list</c> shows it, and a key that nobody asked for is an
/// error. So ask for every option in the constructor, whatever the others say. A wrong value ends the run with its place in the file.
/// </summary>
public interface IOptions
{
    /// <summary>
    /// An integer from <paramref name="min"/> to <paramref name="max"/>. Without a fallback the key is required; one outside that range
    /// tells that the key is absent.
    /// </summary>
    long Number(string key, string help, long? fallback = null, long min = 0, long max = uint.MaxValue);

    /// <summary>True or false.</summary>
    bool Flag(string key, string help, bool fallback = false);

    /// <summary>A string, or null if the key is absent.</summary>
    string? Text(string key, string help);

    /// <summary>A member of an enum, by its name in either letter case, with or without hyphens between its words.</summary>
    T Choice<T>(string key, string help, T fallback)
        where T : struct, Enum;

    /// <summary>A frequency such as <c>"1.8432 MHz"</c>, or null if the key is absent.</summary>
    Frequency? Frequency(string key, string help);

    /// <summary>A path that is relative to the board file, made absolute, or null if the key is absent.</summary>
    string? Path(string key, string help);

    /// <summary>An array of tables, which is empty if the key is absent.</summary>
    /// <remarks>To list their keys, the host gives one empty table. Ask for all of them before rejecting any.</remarks>
    IReadOnlyList<IOptions> Tables(string key, string help);

    /// <summary>Makes the exception to throw for a value that the part cannot accept. It names the place of the key.</summary>
    Exception Reject(string key, string cause);
}
