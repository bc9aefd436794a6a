using System.Text;
using System.Xml;
using System.Xml.Linq;

namespace CoSim.Cli;

/// <summary>A file of results in the JUnit XML that CI servers read. It appears whole, when the last case has run.</summary>
internal sealed class JUnitReport
{
    /// <summary>How much of the end of each output is kept.</summary>
    private const int TextLimit = 16 << 10;

    private readonly string path;

    /// <summary>Makes sure that the file can be written, before any time is spent on the cases.</summary>
    public JUnitReport(string path)
    {
        this.path = path;
        Guard(draft =>
        {
            if (Directory.Exists(path))
            {
                throw new IOException("it is a folder");
            }

            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            File.Create(draft, 0, FileOptions.DeleteOnClose).Dispose();
        });
    }

    /// <summary>No more of a run than a report shows, so that thousands fit in memory.</summary>
    public static Child? Shortened(Child? child) => child is null ? null : child with
    {
        Output = child.Output[Math.Max(0, child.Output.Length - TextLimit)..],
        Errors = child.Errors[Math.Max(0, child.Errors.Length - TextLimit)..],
    };

    public void Write(string suite, IReadOnlyList<RunVerdict> verdicts, TimeSpan time)
    {
        XAttribute[] totals =
        [
            new("name", suite),
            new("tests", verdicts.Count),
            new("failures", verdicts.Count(verdict => verdict.Kind == VerdictKind.Failed)),
            new("errors", verdicts.Count(verdict => verdict.Kind == VerdictKind.Error)),
            Seconds(time),
        ];
        var document = new XDocument(new XElement("testsuites", totals, new XElement("testsuite", totals, verdicts.Select(Case))));
        Guard(draft =>
        {
            using (var file = File.Create(draft))
            using (var writer = XmlWriter.Create(file, new XmlWriterSettings { Indent = true, Encoding = new UTF8Encoding(false) }))
            {
                document.Save(writer);
            }

            File.Move(draft, path, overwrite: true);
        });
    }

    private static XElement Case(RunVerdict verdict) => new(
        "testcase",
        new XAttribute("name", Legal(verdict.Name)),
        new XAttribute("classname", "cosim"),
        Seconds(verdict.Time),
        verdict.Kind == VerdictKind.Passed ? null : new XElement(
            verdict.Kind == VerdictKind.Failed ? "failure" : "error",
            new XAttribute("message", Legal(verdict.Message)),
            Legal(verdict.Details)),
        verdict.Child is { Output: [_, ..] output } ? new XElement("system-out", Legal(Encoding.UTF8.GetString(output))) : null,
        verdict.Child is { Errors: [_, ..] errors } ? new XElement("system-err", Legal(errors)) : null);

    private static XAttribute Seconds(TimeSpan time) => new("time", $"{time.TotalSeconds:F3}");

    /// <summary>XML cannot hold most control characters, even escaped.</summary>
    private static string Legal(string text) => string.Concat(text.EnumerateRunes()
        .Select(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value) ? $"{rune}" : $"\\x{rune.Value:X2}"));

    private void Guard(Action<string> write)
    {
        try
        {
            write(Path.GetFullPath($"{path}.{Path.GetRandomFileName()}"));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw CoSimException.BadInput($"--junit: {path} cannot be written: {error.Message}");
        }
    }
}
