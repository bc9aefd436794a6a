namespace CoSim.Cli;

internal sealed class HdlCommand : ICommand
{
    public Command Create()
    {
        var folder = new Argument<string>("DIR") { Description = "Gets the folders verilog, vhdl and shims" };
        var plugins = new PluginsOption();
        var command = new Command("hdl", "Write the chip modules and the simulator shims, for a build of your own") { folder, plugins };
        command.SetAction(parsed => Write(parsed.GetRequiredValue(folder), plugins.Load(parsed)));
        return command;
    }

    private static void Write(string folder, PartCatalog catalog)
    {
        try
        {
            HdlFiles.Write(Path.GetFullPath(folder), HdlFiles.Pinouts(catalog));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            string cause = File.Exists(folder) ? "it is a file, not a folder" : error.Message;
            throw CoSimException.BadInput($"{folder}: the files cannot be written: {cause}");
        }
    }
}
