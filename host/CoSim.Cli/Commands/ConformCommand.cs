using CoSim.Conformance;

namespace CoSim.Cli;

internal sealed class ConformCommand : ICommand
{
    private const int WaitLimit = 100;

    public Command Create()
    {
        var files = new Argument<string[]>("FILE") { Description = "Vector files, plain or gzipped", Arity = ArgumentArity.OneOrMore };
        var cpu = new Option<string>("--cpu") { HelpName = "TYPE", Description = "The core to test", Required = true };
        var waits = new NumberOption("--waits", "The wait setting of the rig that took the captures", 0, WaitLimit);
        var json = new SwitchOption("--json", "Print only the counts, as JSON");
        var show = new NumberOption("--show", "Explain N failures of each file (default 1)", 0, int.MaxValue);
        var plugins = new PluginsOption();
        var command = new Command("conform", "Replay single-instruction vectors on a core") { files, cpu, waits, json, show, plugins };
        command.SetAction(parsed =>
        {
            Usage.RefuseOptions(parsed.GetRequiredValue(files), parsed);
            var (setting, shown) = ((int)(waits.Read(parsed) ?? 0), (int)(show.Read(parsed) ?? 1));
            var results = new ConformanceRun(plugins.Load(parsed), parsed.GetRequiredValue(cpu))
                .Replay(parsed.GetRequiredValue(files), setting, json.Read(parsed) ? 0 : shown);
            return (int)Report(results, json.Read(parsed));
        });
        return command;
    }

    private static ExitStatus Report(FileResult[] results, bool json)
    {
        var total = results.Aggregate(default(Tally), (sum, file) => sum + file.Tally);
        if (json)
        {
            Console.WriteLine($$"""{"cases":{{total.Cases}},"state":{{total.State}},"clocks":{{total.Clocks}}}""");
        }
        else
        {
            foreach (var file in results.Where(file => file.Tally.Failed > 0))
            {
                Console.WriteLine($"{file.Path}: {Describe(file.Tally)}");
                file.Failures.ToList().ForEach(Console.WriteLine);
            }

            Console.WriteLine(Describe(total));
        }

        return total.Failed == 0 ? ExitStatus.Done : ExitStatus.Failed;
    }

    private static string Describe(Tally tally)
    {
        int untimed = tally.Cases - tally.Failed - tally.Clocks;
        return $"{tally.Cases} cases, {tally.State} with the right state, {tally.Clocks} with the right clocks too"
            + (untimed > 0 ? $" (the clocks of {untimed} are another chip's, and were not compared)" : "");
    }
}
