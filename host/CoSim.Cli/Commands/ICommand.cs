namespace CoSim.Cli;

/// <summary>A subcommand of <c>cosim</c>. <see cref="CommandLine"/> lists them.</summary>
internal interface ICommand
{
    Command Create();
}
