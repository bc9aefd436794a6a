using System.Text;

namespace CoSim;

/// <summary>The one place where users' files are read whole and their text is decoded.</summary>
internal static class UserFile
{
    private const char ControlZ = '\x1A';

    /// <summary>Reads a file of at most <paramref name="limit"/> bytes.</summary>
    /// <param name="path">The file.</param>
    /// <param name="limit">The most that it may hold.</param>
    /// <param name="fail">Makes the error from a cause such as "does not exist".</param>
    public static byte[] ReadBytes(string path, long limit, Func<string, Exception> fail)
    {
        try
        {
            using var file = File.OpenRead(path);
            if (file.CanSeek && file.Length > limit)
            {
                throw fail($"has {file.Length} bytes, and the limit is {limit}");
            }

            // Pipes and devices have no length, so the limit is also checked while reading.
            using var content = new MemoryStream();
            var buffer = new byte[1 << 16];
            for (int count; (count = file.Read(buffer)) > 0;)
            {
                content.Write(buffer, 0, count);
                if (content.Length > limit)
                {
                    throw fail($"has more than the limit of {limit} bytes");
                }
            }

            return content.ToArray();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw fail(WhyUnreadable(path, error));
        }
    }

    /// <summary>Reads and decodes a file. A message about it starts with <paramref name="subject"/>.</summary>
    public static string ReadText(string path, long limit, string subject) =>
        Decode(ReadBytes(path, limit, cause => CoSimException.BadInput($"{subject} {cause}")));

    /// <summary>The full path of a file, or of the one that it links to.</summary>
    public static string RealPath(string path)
    {
        try
        {
            var file = new FileInfo(path);
            return (file.LinkTarget is null ? file : file.ResolveLinkTarget(returnFinalTarget: true)!).FullName;
        }
        catch (IOException)
        {
            return Path.GetFullPath(path); // The links form a loop, which opening the file will report.
        }
    }

    /// <summary>Says why a file could not be opened, in words that follow its name.</summary>
    public static string WhyUnreadable(string path, Exception error) => error switch
    {
        _ when Directory.Exists(path) => "is a folder, not a file",
        FileNotFoundException or DirectoryNotFoundException or ArgumentException => "does not exist",
        UnauthorizedAccessException => "cannot be read: permission denied",
        _ => $"cannot be read: {error.Message}",
    };

    /// <summary>Says why a file could not be written if its path is to blame, and otherwise gives null.</summary>
    public static string? WhyUnwritable(string path, Exception error) =>
        Directory.Exists(path) ? "it is a folder" : error is DirectoryNotFoundException ? "its folder does not exist" : null;

    /// <summary>
    /// Decodes UTF-8, or UTF-16 or UTF-32 with a byte-order mark, or UTF-16 without one. Line ends become LF, and a closing Ctrl-Z is
    /// dropped. A byte that is not UTF-8 becomes U+FFFD, which is harmless in a comment; readers refuse it elsewhere rather than guess a
    /// code page.
    /// </summary>
    public static string Decode(byte[] bytes)
    {
        using var reader = new StreamReader(new MemoryStream(bytes), UnmarkedEncoding(bytes), detectEncodingFromByteOrderMarks: true);
        return reader.ReadToEnd().Replace("\r\n", "\n").Replace('\r', '\n').TrimEnd(ControlZ, '\n') + "\n";
    }

    /// <summary>The encoding of a text that starts with these bytes, if it has no byte-order mark.</summary>
    public static Encoding UnmarkedEncoding(ReadOnlySpan<byte> start) => start switch
    {
        [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
        [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => Encoding.UTF8,
    };
}
