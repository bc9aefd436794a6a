using CoSim.Tracing;

namespace CoSim.Cli;

/// <summary>The options that choose what a trace keeps, for a run and for a trace that is read.</summary>
internal sealed class CaptureFlags
{
    private const string Condition = "CONDITION";

    private readonly Option<string[]> only = new("--only")
    {
        HelpName = Condition,
        Description = "Keep only such cycles, as in kind=io-write,address=0x40..0x43 (or data, width, waits, clock, device, master)",
    };

    private readonly Option<string[]> skip = new("--skip") { HelpName = Condition, Description = "Leave such cycles out" };
    private readonly Option<string?> range = new("--range") { HelpName = "A..B", Description = "Keep only these clocks" };
    private readonly Option<string?> start = new("--start")
    {
        HelpName = Condition,
        Description = "Start at such a cycle, at an instruction (execute=ADDRESS) or at pin levels (NMI=1)",
    };

    private readonly Option<string?> stop = new("--stop") { HelpName = Condition, Description = "Stop there" };
    private readonly NumberOption last =
        new("--last", "Keep N cycles from before --start, or else the last N", 1, CaptureOptions.LastLimit);
    private readonly SwitchOption singleWires = new("--vcd-bits", "Give a VCD one wire for each bit, as sigrok needs");

    public CaptureFlags(Command command, bool writes = true)
    {
        foreach (var option in (Option[])[only, skip, range, start, stop, last, .. writes ? [singleWires] : (Option[])[]])
        {
            command.Add(option);
        }
    }

    public CaptureOptions Read(ParseResult parsed) => new()
    {
        Only = parsed.GetValue(only) ?? [],
        Skip = parsed.GetValue(skip) ?? [],
        Range = parsed.GetValue(range),
        Start = parsed.GetValue(start),
        Stop = parsed.GetValue(stop),
        Last = (int?)last.Read(parsed),
        SingleWires = singleWires.Read(parsed),
    };
}
