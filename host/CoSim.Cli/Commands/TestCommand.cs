using System.Diagnostics;

namespace CoSim.Cli;

internal sealed class TestCommand : ICommand
{
    private const int JobLimit = 1024;

    private readonly Argument<string[]> folders = new("FOLDER")
    {
        Arity = ArgumentArity.ZeroOrMore,
        Description = "Cases, or folders with cases at any depth; by default the working folder",
    };

    private readonly Option<string?> junit = new("--junit") { HelpName = "FILE", Description = "Write the results as JUnit XML" };
    private readonly Option<string?> shard = new("--shard") { HelpName = "I/N", Description = "Run only share I of N, counting from 1" };
    private readonly NumberOption jobs = new("--jobs", "Cases at once (default: the processors)", 1, JobLimit) { Aliases = { "-j" } };
    private readonly NumberOption timeout =
        new("--timeout", $"The time limit of a case that sets none (default {TestCase.DefaultSeconds})", 1, TestCase.MostSeconds)
        {
            HelpName = "SECONDS",
        };

    private readonly Option<string?> keep = new("--keep") { HelpName = "DIR", Description = "Keep the output and trace of each failure" };
    private readonly SwitchOption update = new("--update", "Rewrite the expected files from this run");
    private readonly SwitchOption list = new("--list", "Only name the cases");

    public Command Create()
    {
        var command = new Command("test", "Run a folder of regression cases") { folders, junit, shard, jobs, timeout, keep, update, list };
        command.SetAction(parsed => (int)Test(parsed));
        return command;
    }

    private static (int Index, int Count) ReadShard(string text) =>
        text.Split('/') is [var first, var second] && int.TryParse(first, out int index) && int.TryParse(second, out int count)
        && index >= 1 && index <= count
            ? (index, count)
            : throw CoSimException.BadInput($"--shard must be I/N with I from 1 to N, such as 1/4, not '{text}'");

    private static void Show(RunVerdict verdict)
    {
        string word = verdict.Kind switch { VerdictKind.Passed => "ok   ", VerdictKind.Failed => "FAIL ", _ => "ERROR" };
        string details = string.Concat($"{verdict.Message}\n{verdict.Details}".Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => $"\n      {string.Concat(line.Select(letter => char.IsControl(letter) ? ' ' : letter))}"));
        Console.WriteLine($"{word} {verdict.Name} ({verdict.Time.TotalSeconds:F1} s){details}");
    }

    private ExitStatus Test(ParseResult parsed)
    {
        string[] roots = parsed.GetValue(folders) is [_, ..] given ? given : ["."];
        Usage.RefuseOptions(roots, parsed);
        var (index, count) = ReadShard(parsed.GetValue(shard) ?? "1/1");
        int parallel = (int)(jobs.Read(parsed) ?? Environment.ProcessorCount);
        int seconds = (int)(timeout.Read(parsed) ?? TestCase.DefaultSeconds);
        TestCase[] cases = [.. CaseFinder.Find(roots, seconds).Where((_, position) => position % count == index - 1)];
        if (list.Read(parsed))
        {
            Array.ForEach(cases, one => Console.WriteLine(one.Name));
            return ExitStatus.Done;
        }

        var report = parsed.GetValue(junit) is { } path ? new JUnitReport(path) : null;
        using var interruption = new Interruption();
        using var runner = new CaseRunner(update.Read(parsed), parsed.GetValue(keep), Show, interruption.Token);
        long start = Stopwatch.GetTimestamp();
        var verdicts = runner.Run(cases, parallel);
        report?.Write(count == 1 ? "cosim" : $"cosim {index}/{count}", verdicts, Stopwatch.GetElapsedTime(start));

        int passed = verdicts.Count(verdict => verdict.Kind == VerdictKind.Passed);
        Console.WriteLine($"{passed} passed, {verdicts.Count - passed} failed");
        return interruption.Token.IsCancellationRequested ? ExitStatus.Interrupted
            : passed == verdicts.Count ? ExitStatus.Done
            : ExitStatus.Failed;
    }
}
