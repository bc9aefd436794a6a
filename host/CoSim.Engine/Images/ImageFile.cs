using System.Text.RegularExpressions;

namespace CoSim.Engine;

internal enum ImageFormat
{
    /// <summary>Told from the file's first record, or else from its ending.</summary>
    Auto,
    Binary,
    Hex,
    Srec,
}

/// <summary>Adjacent bytes of an image.</summary>
/// <param name="Address">The address of the first.</param>
/// <param name="Bytes">The bytes.</param>
/// <param name="Line">The line that they are on, or 0 in a binary.</param>
internal sealed record Chunk(long Address, ReadOnlyMemory<byte> Bytes, int Line);

/// <summary>Tells an image's format, and reads it.</summary>
internal static partial class ImageFile
{
    /// <summary>Enough for 16 MiB as text with 16 bytes a line.</summary>
    public const int SizeLimit = 64 << 20;

    private const int SniffLength = 4096;

    /// <summary>The file's data in the order written. A binary is one chunk at address 0.</summary>
    public static IEnumerable<Chunk> Read(string path, byte[] content, ImageFormat format, Action<string> warn) =>
        (format == ImageFormat.Auto ? FormatOf(path, content) : format) switch
        {
            _ when format == ImageFormat.Auto && content is [0x7F, (byte)'E', (byte)'L', (byte)'F', ..] => throw new Place(path).Error(
                "this is an ELF file; convert it with 'objcopy -O ihex', or give format = \"binary\" to load it as it is"),
            ImageFormat.Hex => IntelHex.Read(RecordLine.All(path, content), path),
            ImageFormat.Srec => SRecords.Read(RecordLine.All(path, content), path, warn),
            _ => [new Chunk(0, content, 0)],
        };

    /// <summary>The format that a file's first record shows, or else its ending.</summary>
    public static ImageFormat FormatOf(string path, byte[] content)
    {
        string first = RecordLine.All(path, content[..Math.Min(content.Length, SniffLength)]).FirstOrDefault()?.Text ?? "";
        return first is not [':' or 'S' or 's', ..] || !Record().IsMatch(first) ? FormatOfEnding(path)
            : first[0] == ':' ? ImageFormat.Hex
            : ImageFormat.Srec;
    }

    public static ImageFormat FormatOfEnding(string path) => Path.GetExtension(path).ToLowerInvariant() switch
    {
        ".hex" or ".ihex" or ".ihx" or ".h86" or ".mcs" => ImageFormat.Hex,
        ".srec" or ".s19" or ".s28" or ".s37" or ".mot" or ".mhx" or ".sx" => ImageFormat.Srec,
        _ => ImageFormat.Binary,
    };

    [GeneratedRegex("^(:|[Ss][0-9])[0-9A-Fa-f]{8}")]
    private static partial Regex Record();
}
