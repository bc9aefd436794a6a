using System.Diagnostics;

namespace CoSim.Tests.Support;

internal sealed record Outcome(int Status, string Output, string Errors)
{
    /// <summary>Fails the test, showing all that the program said, unless it ended with this status.</summary>
    public Outcome Expect(int status = 0) =>
        Status == status ? this : throw new InvalidOperationException($"exit status {Status}, not {status}\n{Output}\n{Errors}");
}

/// <summary>Runs real programs.</summary>
internal static class Tool
{
    /// <summary>Only guards against a hang; no test depends on how long anything takes.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    /// <summary>The built command. A test project that runs it has a reference to CoSim.Cli with ReferenceOutputAssembly off.</summary>
    public static string CosimPath { get; } =
        Repo.File(".build", "bin", "CoSim.Cli", new DirectoryInfo(AppContext.BaseDirectory).Name, "cosim.dll");

    public static Outcome Cosim(string folder, params string[] arguments) => Run(folder, "dotnet", [CosimPath, .. arguments]);

    public static Outcome Run(string folder, string program, params string[] arguments) => Wait(Start(folder, program, arguments));

    /// <summary>Starts a program that can be interrupted, although a shell starts background jobs with that signal ignored.</summary>
    public static Process Start(string folder, string program, params string[] arguments) =>
        Process.Start(new ProcessStartInfo("env", ["--default-signal=INT", program, .. arguments])
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;

    public static Outcome Wait(Process process)
    {
        using (process)
        {
            process.StandardInput.Close();
            var output = Drain(process.StandardOutput);
            var errors = Drain(process.StandardError);
            if (!process.WaitForExit(Patience))
            {
                process.Kill(entireProcessTree: true);
                throw new TimeoutException($"{process.StartInfo.ArgumentList[1]} hung\n{errors.Result}");
            }

            return new Outcome(process.ExitCode, output.Result, errors.Result);
        }
    }

    /// <summary>Assembles 16-bit NASM source into a flat binary.</summary>
    public static byte[] Nasm(string source)
    {
        using var scratch = new Scratch();
        Run(scratch.Folder, "nasm", "-f", "bin", "-o", "out.bin", scratch.Write("in.asm", $"bits 16\n{source}\n")).Expect();
        return File.ReadAllBytes(scratch["out.bin"]);
    }

    // On a thread of its own, because tests that block on the thread pool would starve it.
    private static Task<string> Drain(StreamReader reader) => Task.Factory.StartNew(reader.ReadToEnd, TaskCreationOptions.LongRunning);
}
