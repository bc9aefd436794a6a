using System.Security.Cryptography;
using System.Text;
using CoSim.Engine;
using CoSim.Tracing;

namespace CoSim.Peripherals.Tests.Releases;

/// <summary>Traces of the stored boards, in each format that can be read. events.txt has what each gave when it was written.</summary>
public sealed class StoredTraceTests
{
    private const string Folder = "traces", Listing = "events.txt";

    // Between them these have every record of a .cst: single edges, passages, two masters, gaps, devices' pins and a violation.
    private static readonly (string Board, string File, long Clocks, CaptureOptions Capture)[] Runs =
    [
        ("v20", "v20.cst", 2200, new()),
        ("v30", "v30.cst", 9200, new()),
        ("v40", "v40.cst", 300, new()),
        ("s1c88", "s1c88.cst", 1200, new()),
        ("v20hl", "filtered.cst", 1500, new() { Only = ["kind=write"], Range = "200-1400" }),
        ("v30hl", "checked.cst", 300, new()),
        ("v20", "v20.jsonl", 150, new()),
        ("v20", "v20.vcd", 60, new()),
    ];

    public static TheoryData<string> Traces => Release.Files(Folder, "*.*");

    [Theory]
    [MemberData(nameof(Traces))]
    public void A_stored_trace_gives_the_events_that_it_did(string file)
    {
        string path = Release.PathOf(file);
        string[] listing = File.ReadAllLines(Path.Combine(Path.GetDirectoryName(path)!, "..", Listing));

        Assert.Contains(Read(path), listing);
    }

    [Fact]
    public void This_version_has_traces_with_every_kind_of_event()
    {
        string folder = Path.Combine(Release.Current, Folder);
        if (Release.Storing)
        {
            Directory.CreateDirectory(folder);
            File.WriteAllLines(Path.Combine(Release.Current, Listing), Runs.Select(run => Store(run, Path.Combine(folder, run.File))));
        }

        string listing = File.ReadAllText(Path.Combine(Release.Current, Listing));
        Assert.All(Runs, run => Assert.True(File.Exists(Path.Combine(folder, run.File)), $"{run.File} is missing"));
        var types = Enum.GetValues<TraceContent>().Except([TraceContent.None, TraceContent.All]);
        Assert.All(types, type => Assert.Contains($" {type},", listing));
    }

    private static string Store((string Board, string File, long Clocks, CaptureOptions Capture) run, string path)
    {
        var request = new RunRequest(Path.Combine(Release.Current, "snapshots", $"{run.Board}.toml"))
        {
            Traces = [path],
            Clocks = run.Clocks,
            Capture = run.Capture,
        };
        using (var session = new Session(request, RunIo.None))
        {
            session.Start();
            session.Machine.Run(run.Clocks);
            if (run.File == "checked.cst")
            {
                session.Machine.Traces.OnViolation(session.Machine.Clocks - 1, "READY is x as the CPU samples it [unknown-level]");
            }

            session.Machine.Run(long.MaxValue);
        }

        return Read(path);
    }

    /// <summary>How many events of each type a trace has, and a digest of them all.</summary>
    private static string Read(string path)
    {
        var catalog = PartCatalog.Load([]);
        var decoding = new DecodeOptions((_, header) => ChipFinder.Named(header!.Cpu, header.Mode, path, catalog));
        using var reader = TraceReader.Open(path, decoding, warning => Assert.Fail(warning));
        var events = reader.Events(TraceContent.All, new CapturePlan(new(), reader.Header, null, warning => Assert.Fail(warning))).ToList();
        var lines = events.Select(next => next.Type switch
        {
            TraceContent.Pins => $"{next.Edge} {next.Item} {string.Join(' ', reader.Header.Pinout.Ports.Select(next.Pins.Text))}",
            TraceContent.Cycles or TraceContent.CycleStarts when next.Cycle is var cycle =>
                $"{cycle.Clock} {cycle.Kind.Name()} {cycle.Address} {cycle.Data} {cycle.Width} {cycle.Waits} {cycle.Master} {cycle.Device}",
            TraceContent.DevicePins => $"{next.Edge} {next.DevicePins}",
            TraceContent.Instructions => $"{next.Clock} {next.Start.Address} {next.Start.ProgramCounter} {next.Start.InstructionSet}",
            _ when next.Item is TracedInstruction code => $"{next.Clock} {Convert.ToHexString(code.Bytes.Span)} {code.Text}",
            _ => $"{next.Clock} {next.Item}",
        });
        var counts = events.CountBy(next => next.Type).OrderBy(count => count.Key).Select(count => $"{count.Value} {count.Key},");
        byte[] digest = SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', lines)));
        return $"{Path.GetFileName(path)}: {string.Join(' ', counts)} {Convert.ToHexString(digest, 0, 8)}";
    }
}
