using CoSim;
using CoSim.Cli;

try
{
    var plainly = new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null };
    return CommandLine.Parse(args).Invoke(plainly);
}
catch (CoSimException error)
{
    Messages.Error(error.Message);
    return (int)error.Status;
}
catch (IOException error)
{
    Messages.Error($"input or output failed: {error.Message}");
    return (int)ExitStatus.Broken;
}
catch (Exception error)
{
    Messages.Error($"the command failed with {PluginFault.Describe(error)}");
    return (int)ExitStatus.Broken;
}
