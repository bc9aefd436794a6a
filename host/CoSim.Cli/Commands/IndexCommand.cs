namespace CoSim.Cli;

/// <summary>A step of the build, which users do not see.</summary>
internal sealed class IndexCommand : ICommand
{
    public Command Create()
    {
        var command = new Command("index-built-in-parts") { Hidden = true };
        command.SetAction(_ => PartIndex.Write(PartCatalog.DiscoverBuiltIn()));
        return command;
    }
}
