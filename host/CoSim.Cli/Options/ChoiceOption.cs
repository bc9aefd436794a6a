namespace CoSim.Cli;

/// <summary>An option whose value is one of some words, in either letter case.</summary>
internal sealed class ChoiceOption : Option<string?>
{
    private readonly string[] choices;

    public ChoiceOption(string name, string? description, params string[] choices)
        : base(name) => (this.choices, HelpName, Description) = (choices, string.Join('|', choices), description);

    public string? Read(ParseResult parsed) => parsed.GetValue(this) is { } text ? Spelling.Choose(Name, text, choices) : null;
}
