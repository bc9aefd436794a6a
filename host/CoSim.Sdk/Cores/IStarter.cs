namespace CoSim.Sdk;

/// <summary>A <see cref="Core"/> that implements this can be the CPU of <c>cosim new board</c>.</summary>
public interface IStarter
{
    /// <summary>Makes a program that prints <see cref="Starter.Greeting"/> and reports success, with every input idle.</summary>
    Starter CreateStarter();
}

/// <summary>The first program for a CPU, with the devices that it runs on.</summary>
public sealed class Starter
{
    /// <summary>What the program prints, followed by a line feed.</summary>
    public const string Greeting = "Hello from CoSim";

    /// <summary>The <c>[devices]</c> tables of the board file. One of them loads <c>firmware.bin</c>.</summary>
    public required string Devices { get; init; }

    /// <summary>The name of the source file, such as <c>firmware.asm</c>.</summary>
    public required string SourceFile { get; init; }

    /// <summary>The text of the source file.</summary>
    public required string Source { get; init; }

    /// <summary>The texts that the source includes, by the names that they get beside it.</summary>
    public IReadOnlyDictionary<string, string> Includes { get; init; } = new Dictionary<string, string>();

    /// <summary>The shell command that makes <c>firmware.bin</c> from the source file.</summary>
    public required string Build { get; init; }

    /// <summary>What that command makes, so that the board runs before any assembler is installed.</summary>
    public required ReadOnlyMemory<byte> Image { get; init; }
}
