using System.ComponentModel;
using System.Diagnostics;
using System.Text.RegularExpressions;

namespace CoSim.Cli;

/// <summary>What a program said, on both of its outputs, and whether it succeeded.</summary>
internal sealed record ToolResult(bool Succeeded, string Text);

/// <summary>
/// Where one run's testbench is compiled: a private folder that has the HDL files, the cache, and the way to run compilers.
/// </summary>
internal sealed partial class Workshop : IDisposable
{
    private const int LinesShown = 25;

    private readonly CancellationToken cancellation;

    public Workshop(CancellationToken cancellation)
    {
        this.cancellation = cancellation;

        // Make cannot work in a folder with a space in its path, and a socket's path is short.
        string parent = Path.GetTempPath() is var usual && PlainPath().IsMatch(usual) && Directory.Exists(usual) ? usual : "/tmp";
        Folder = Path.Combine(parent, $"cosim-{Guid.NewGuid():N}"[..22]);
        if (!OperatingSystem.IsLinux())
        {
            throw new CoSimException(ExitStatus.Broken, "this command needs Linux");
        }

        Directory.CreateDirectory(Folder, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        StandIns = new StandIns(Folder);
    }

    public string Folder { get; }

    public StandIns StandIns { get; }

    public BuildCache Cache => field ??= new BuildCache(Folder, cancellation);

    /// <summary>The text of every shim file, which is what a compiled shim depends on.</summary>
    public IEnumerable<string> ShimTexts => Directory.GetFiles(this["shims"]).Order(StringComparer.Ordinal).Select(File.ReadAllText);

    public string this[string name] => Path.Combine(Folder, name);

    public static Process Start(ProcessStartInfo program)
    {
        try
        {
            return Process.Start(program)!;
        }
        catch (Win32Exception error)
        {
            throw new CoSimException(
                ExitStatus.Broken, $"{program.FileName} cannot be started: {new Win32Exception(error.NativeErrorCode).Message}");
        }
    }

    /// <summary>Fails unless a program is on PATH.</summary>
    public static void Require(string program, string package)
    {
        string[] folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        if (!folders.Any(folder => File.Exists(Path.Combine(folder, program))))
        {
            throw new CoSimException(ExitStatus.Broken, $"{program} is not on PATH; on Debian, 'apt-get install {package}' installs it");
        }
    }

    /// <summary>The start of what a tool said.</summary>
    public static string Excerpt(string text)
    {
        string[] lines = text.TrimEnd().Split('\n');
        return string.Join('\n', lines.Take(LinesShown))
            + (lines.Length > LinesShown ? $"\n(and {lines.Length - LinesShown} more lines)" : "");
    }

    /// <summary>Runs a tool in the user's working folder.</summary>
    public ToolResult Run(string program, params IEnumerable<string> arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        start.Environment["TMPDIR"] = start.Environment["TMP"] = Folder;
        start.Environment.Remove("MAKEFLAGS"); // Those of a make that started this run are not meant for the one that it starts.
        using var process = Start(start);
        using (cancellation.Register(() => process.Kill(entireProcessTree: true)))
        {
            var errors = process.StandardError.ReadToEndAsync(CancellationToken.None);
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            cancellation.ThrowIfCancellationRequested();
            return new ToolResult(process.ExitCode == 0, StandIns.WithRealNames(errors.Result + output));
        }
    }

    /// <summary>Runs a tool whose failure is not the testbench's fault, and gives what it said.</summary>
    public string Must(string program, params IEnumerable<string> arguments) => Run(program, arguments) switch
    {
        { Succeeded: true } result => result.Text,
        var result => throw new CoSimException(ExitStatus.Broken, $"{program} failed:\n{Excerpt(result.Text)}"),
    };

    /// <summary>Compiles one of the C shims into a shared library, and gives the folder that has it.</summary>
    public string Shim(string source, string file, params string[] flags) => Cache.Get("shim", [.. ShimTexts, source, .. flags], folder =>
    {
        Require("cc", "gcc");
        Must("cc", [
            "-O2", "-shared", "-fPIC", .. flags, "-o", Path.Combine(folder, file), this[$"shims/{source}"], "-ldl", "-pthread"]);
    });

    public void Dispose() => Directory.Delete(Folder, recursive: true);

    [GeneratedRegex(@"^/[A-Za-z0-9_./-]{0,60}$")]
    private static partial Regex PlainPath();
}
