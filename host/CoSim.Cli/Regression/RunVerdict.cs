namespace CoSim.Cli;

internal enum VerdictKind
{
    Passed,

    /// <summary>It ran, and did not do what was expected.</summary>
    Failed,

    /// <summary>It could not be built or run, or met a limit.</summary>
    Error,
}

/// <summary>How one run of a case went.</summary>
internal sealed record RunVerdict(VerdictKind Kind, string Message = "", string Details = "")
{
    public string Name { get; init; } = "";

    public TimeSpan Time { get; init; }

    /// <summary>The run, if the case got so far.</summary>
    public Child? Child { get; init; }
}
