namespace CoSim.Cli;

/// <summary>The tree of commands.</summary>
internal static class CommandLine
{
    private static readonly string[] HelpWords = ["--help", "-h", "-?", "/h", "/?"];
    private static readonly ParserConfiguration Rules = new() { ResponseFileTokenReplacer = null };

    /// <summary>Gives a result that has no errors.</summary>
    public static ParseResult Parse(string[] arguments)
    {
        Usage.RefuseEmpty(arguments);

        // The whole tree and its help would be a good part of a short run, so the commands that run a board are first tried alone.
        if (arguments is ["run" or "sim", ..] && !Array.Exists(arguments, word => Array.IndexOf(HelpWords, word) >= 0))
        {
            WarmUp.Start();
            if ((arguments[0] == "run" ? new RunCommand().Create() : Sim()).Parse(arguments, Rules) is { Errors.Count: 0 } alone)
            {
                return alone;
            }
        }

        var parsed = Root().Parse(arguments is [] ? ["--help"] : arguments, Rules);
        return parsed.Errors.Count == 0 ? parsed : throw Usage.Error(parsed);
    }

    private static Command Sim() => new SimCommand().Create();

    private static RootCommand Root()
    {
        ICommand[] commands =
        [
            new NewCommand(), new RunCommand(), new SimCommand(), new ServeCommand(), new TestCommand(), new TraceCommand(),
            new AsmCommand(), new DisasmCommand(), new ConformCommand(), new HdlCommand(), new ListCommand(), new DoctorCommand(),
            new IndexCommand(),
        ];
        var root = new RootCommand("Clock-exact CPU cores on the pins of your hardware design.");
        Array.ForEach(commands, command => root.Add(command.Create()));
        return root;
    }
}
