namespace CoSim.Cli;

internal sealed class PluginsOption : Option<string[]>
{
    public PluginsOption()
        : base("--plugins") => (HelpName, Description) = ("DIR", "Also load the plugins in a folder, a project, a .dll or a .cs");

    public string[] Read(ParseResult parsed) => parsed.GetValue(this) ?? [];

    /// <summary>Loads them with the built-in ones, and warns of each that is left out.</summary>
    public PartCatalog Load(ParseResult parsed) => PartCatalog.Load(Read(parsed), Messages.Warning);
}
