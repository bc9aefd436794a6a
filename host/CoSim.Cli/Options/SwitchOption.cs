namespace CoSim.Cli;

/// <summary>An option that takes no value. The parser's own would take a following <c>true</c> or <c>false</c>.</summary>
internal sealed class SwitchOption : Option<string?>
{
    public SwitchOption(string name, string description)
        : base(name) => (Arity, Description) = (ArgumentArity.Zero, description);

    public bool Read(ParseResult parsed) => parsed.GetResult(this) is not null;
}
