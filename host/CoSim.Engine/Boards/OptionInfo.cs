namespace CoSim.Engine;

/// <summary>An option that a part asked for.</summary>
/// <param name="Key">Its key.</param>
/// <param name="Type">What it takes, in words.</param>
/// <param name="Default">Its default as text; "required"; or null if it may simply be absent.</param>
/// <param name="Help">What it does.</param>
/// <param name="Choices">The values of an enum, and otherwise empty.</param>
internal sealed record OptionInfo(string Key, string Type, string? Default, string Help, IReadOnlyList<string> Choices)
{
    /// <summary>The options of the sample in an array of tables, and otherwise empty.</summary>
    public IReadOnlyList<OptionInfo> Inner { get; set; } = [];
}
