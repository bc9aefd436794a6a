using CoSim.Tracing;

namespace CoSim.Cli;

/// <summary>One way to run a case.</summary>
/// <param name="Label">What tells it from the case's other runs, or nothing if it is the only one.</param>
/// <param name="Arguments">The arguments of <c>cosim</c>.</param>
internal sealed record CaseRun(string Label, IReadOnlyList<string> Arguments);

/// <summary>A folder that is a regression case. What its test.toml leaves out is told from the names of its files.</summary>
internal sealed class TestCase
{
    public const int DefaultSeconds = 300, MostSeconds = 7 * 24 * 3600;

    private const int FormatVersion = 1;
    private const string Settings = "test.toml", Board = "board.toml", ExpectedOutput = "expected.txt";

    private static readonly string[] TraceEndings = [".jsonl", ".cst", ".vcd"], SourceEndings = [".v", ".sv", ".vhd", ".vhdl"];
    private static readonly EnumerationOptions AnyCase = new() { MatchCasing = MatchCasing.CaseInsensitive };

    private readonly BoardOptions options;

    public TestCase(string name, string folder, int seconds)
    {
        (Name, Folder) = (name, Path.GetFullPath(folder));
        options = new BoardOptions(Named(folder, Settings) is { } file
            ? BoardParser.Load(file, "case file")
            : new BoardTable("", new Place(Path.Combine(folder, Settings))), whole: "the case");
        if (options.Number("version", "The version of the format", 1, min: 1) is > FormatVersion and var version)
        {
            throw options.Reject("version", $"the case has format {version}, and this release reads formats up to {FormatVersion}");
        }

        Build = options.Text("build", "A shell command that makes the firmware");
        Input = options.Path("input", "What standard input gets") ?? Named(Folder, "input.txt");
        Output = options.Path("output", "The expected standard output") ?? Named(Folder, ExpectedOutput);
        Trace = options.Path("trace", "The expected trace") ?? OnlyTrace();
        Compare = options.Choice("compare", "What the traces must agree in", DiffMode.Timing);
        Status = (int)options.Number("status", "The expected exit status", 0, max: (int)ExitStatus.Broken);
        Limit = TimeSpan.FromSeconds(options.Number("timeout", "The time limit in seconds", seconds, min: 1, max: MostSeconds));
        Runs = ReadRuns();
        options.RejectUnknownKeys();
        if (Trace is not null && !HasEnding(Trace, TraceEndings))
        {
            throw options.Reject("trace", $"only these can be compared: {string.Join(", ", TraceEndings)}");
        }
    }

    public string Name { get; }

    public string Folder { get; }

    public string? Build { get; }

    public string? Input { get; }

    public string? Output { get; }

    public string? Trace { get; }

    public DiffMode Compare { get; }

    public int Status { get; }

    /// <summary>How long the build may take, and each run.</summary>
    public TimeSpan Limit { get; }

    public IReadOnlyList<CaseRun> Runs { get; }

    public static bool IsIn(string folder) => Named(folder, Settings) is not null
        || (Named(folder, Board) is not null && (Named(folder, ExpectedOutput) is not null || Traces(folder).Length > 0));

    private static string? Named(string folder, string name) => Files(folder, name).FirstOrDefault();

    private static string[] Files(string folder, string pattern) =>
        [.. Directory.GetFiles(folder, pattern, AnyCase).Order(StringComparer.Ordinal)];

    private static string[] Traces(string folder) => [.. TraceEndings.SelectMany(ending => Files(folder, $"expected{ending}"))];

    private static bool HasEnding(string path, string[] endings) => endings.Contains(Path.GetExtension(path).ToLowerInvariant());

    private string? OnlyTrace() => Traces(Folder) switch
    {
        [] => null,
        [var only] => only,
        var many => throw options.Table.Place.Error($"choose between {string.Join(" and ", many.Select(Path.GetFileName))} with 'trace'"),
    };

    private CaseRun[] ReadRuns()
    {
        string board = options.Path("board", "The board file") ?? Named(Folder, Board) ?? Path.Combine(Folder, Board);
        string[] sources = options.Ask("sources", "array of paths", null, "The testbench")?.Items.Select(options.PathOf).ToArray()
            ?? [.. Files(Folder, "*").Where(file => HasEnding(file, SourceEndings))];
        List<string> arguments = [sources is [] ? "run" : "sim", .. sources.Prepend(board).Select(Local)];
        if (options.Number("clocks", "End the run after so many clocks", 0, min: 1, max: long.MaxValue) is > 0 and var clocks)
        {
            arguments.AddRange("--clocks", $"{clocks}");
        }

        arguments.AddRange(Texts("args", "More arguments for cosim", null));
        string[] simulators = Texts("simulator", "The simulators to run on", [.. Simulator.All.Select(simulator => simulator.Name)]);
        string[] links = Texts("link", "The links to run over", LinkChoice.Names);
        if (sources is [] && simulators.Length + links.Length > 0)
        {
            throw options.Reject(simulators is [] ? "link" : "simulator", "the case has no testbench; name its files with 'sources'");
        }

        return [.. from simulator in simulators.DefaultIfEmpty()
                   from link in links.DefaultIfEmpty()
                   select new CaseRun(
                       $"{(simulators.Length > 1 ? simulator : "")} {(links.Length > 1 ? link : "")}".Trim(),
                       [.. arguments, .. Flag("--simulator", simulator), .. Flag("--link", link)])];

        static string[] Flag(string name, string? value) => value is null ? [] : [name, value];
    }

    /// <summary>A path as messages should show it, and such that it cannot be taken for an option.</summary>
    private string Local(string path) => Path.GetRelativePath(Folder, path) is var local && local[0] is '-' or '+' ? $"./{local}" : local;

    private string[] Texts(string key, string help, string[]? choices) =>
        [.. (options.Ask(key, "text or array of texts", null, help)?.Items ?? []).Select(item =>
            item.Content is not string text ? throw options.Wrong(item, "a string in quotes")
            : choices is null ? text
            : Array.Find(choices, choice => choice.Equals(text.Trim(), StringComparison.OrdinalIgnoreCase))
                ?? throw options.Reject(key, $"'{text}' is not known; {Spelling.Hint(text, choices)}"))];
}
