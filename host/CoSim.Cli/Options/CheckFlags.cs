using CoSim.Tracing;

namespace CoSim.Cli;

/// <summary>The options of the protocol checks.</summary>
internal sealed class CheckFlags
{
    private readonly ChoiceOption mode;
    private readonly NumberOption readyLimit =
        new("--ready-limit", $"Report a cycle that waits for more than N clocks (default {ReadyRule.DefaultLimit})", 1, 1L << 40);

    /// <summary>Adds the options. <paramref name="modes"/> describes <c>--check</c>, which is left out if that is null.</summary>
    public CheckFlags(Command command, string? modes)
    {
        mode = new("--check", modes, "off", "warn", "fail");
        if (modes is not null)
        {
            command.Add(mode);
        }

        command.Add(readyLimit);
    }

    public CheckMode? Mode(ParseResult parsed) => mode.Read(parsed) is { } name ? Enum.Parse<CheckMode>(name, ignoreCase: true) : null;

    public long? ReadyLimit(ParseResult parsed) => readyLimit.Read(parsed);
}
