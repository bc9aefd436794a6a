using System.Text.RegularExpressions;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace CoSim.Engine;

/// <summary>Parses TOML as people type it, and puts what is wrong with it in their words.</summary>
internal static partial class TomlText
{
    /// <summary>Stands for a byte that was not UTF-8. The parser refuses U+FFFD even in a comment.</summary>
    public const char Undecoded = '\uF8FF';

    public static DocumentSyntax Parse(string text, string file)
    {
        text = text.Replace('\uFFFD', Undecoded);
        var document = Syntax(text, file);
        if (document.HasErrors)
        {
            text = Slips().Replace(text, match => match.Groups["slip"].Success ? Mended(match.Value) : match.Value);
            document = Syntax(text, file);
        }

        return document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is { } error
            ? throw Invalid(At(file, error.Span), error.Message, text.Split('\n').ElementAtOrDefault(error.Span.Start.Line) ?? "")
            : document;
    }

    public static Place At(string file, SourceSpan span) => new(file, span.Start.Line + 1, span.Start.Column + 1);

    private static string Mended(string slip) => slip == "\u00A0" ? " " : slip.ToLowerInvariant();

    private static DocumentSyntax Syntax(string text, string file)
    {
        try
        {
            // BoardParser finds what is defined twice, in either letter case, so the library need not.
            return SyntaxParser.Parse(text, file, validate: false);
        }
        catch (TomlException error) when (error.Message.Contains("depth", StringComparison.Ordinal))
        {
            throw new Place(file).Error("its arrays or tables nest too deeply");
        }
    }

    /// <summary>The slips that hardware people make most get a cure in place of the parser's words.</summary>
    private static CoSimException Invalid(Place place, string message, string line)
    {
        (place, string cause) = Unquoted().Match(line).Groups["value"] is { Success: true } value
            ? (place with { Column = value.Index + 1 }, $"write \"{value.Value}\" in quotes")
            : (place, message.Contains("escape", StringComparison.OrdinalIgnoreCase) ? BoardOptions.Backslash : message);
        return place.Error($"this is not valid TOML: {string.Concat(cause.Select(letter => char.IsControl(letter) ? ' ' : letter))}");
    }

    /// <summary>A string or a comment, or else a word that TOML has only in lower case, or a no-break space.</summary>
    [GeneratedRegex(
        """" """.*?"""|'''.*?'''|"(\\.|[^"\\\n])*"|'[^'\n]*'|\#[^\n]*|(?<slip>\b(0[XB]|TRUE\b|True\b|FALSE\b|False\b)|\u00A0) """",
        RegexOptions.Singleline | RegexOptions.IgnorePatternWhitespace | RegexOptions.NonBacktracking)]
    private static partial Regex Slips();

    /// <summary>A value such as F0000h, 64K, 8 MHz or firmware.bin, before any string or comment on its line.</summary>
    [GeneratedRegex(
        @"^[^""'#]*?=\s*(?<value>[0-9a-f]+h|[0-9.]+ ?([km]i?b?|[kmg]?hz)|(?!true\b|false\b)[a-z][\w./-]*)\s*([,}#]|$)",
        RegexOptions.IgnoreCase)]
    private static partial Regex Unquoted();
}
