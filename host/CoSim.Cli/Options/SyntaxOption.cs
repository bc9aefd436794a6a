namespace CoSim.Cli;

/// <summary>The style of mnemonics, which only the core can judge.</summary>
internal sealed class SyntaxOption : Option<string?>
{
    private const string Flag = "--syntax";

    public SyntaxOption()
        : base(Flag) => (HelpName, Description) = ("NAME", "The style of mnemonics, such as intel");

    /// <summary>Gives the name, if the core has such a style.</summary>
    public static string? Check(string? name, Core core) => name is null ? null : Spelling.Choose(Flag, name, core.Syntaxes);
}
