namespace CoSim.Cli;

/// <summary>
/// Most of a short run is the runtime loading code on its first use. This uses the board's readers once on another core, while the
/// command line is being parsed.
/// </summary>
internal static class WarmUp
{
    public static void Start()
    {
        if (Environment.ProcessorCount > 1)
        {
            new Thread(Run) { IsBackground = true }.UnsafeStart();
        }
    }

    private static void Run()
    {
        try
        {
            PartCatalog.Load([]);
            BoardParser.Parse(UserFile.Decode("[a.b]\nc = { d = 0x1, e = \"f\" }"u8.ToArray()), "");
            _ = new RunState(RunIo.Standard());
        }
        catch (Exception)
        {
            // The run meets the same fault, and reports it.
        }
    }
}
