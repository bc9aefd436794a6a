using System.Buffers;

namespace CoSim.Tracing;

/// <summary>
/// Splits a text file of any length into words or lines, in the encodings and with the line ends of <see cref="UserFile"/>.
/// </summary>
internal sealed class TextInput : IDisposable
{
    /// <summary>The longest word or line.</summary>
    public const int Limit = 1 << 20;

    private static readonly SearchValues<char> Spaces = SearchValues.Create(" \t\r\n\f\v\x1A"), LineEnds = SearchValues.Create("\r\n\x1A");

    private readonly Stream stream;
    private readonly char[] buffer = new char[Limit];
    private StreamReader reader;
    private int start, end, line, column;
    private bool afterReturn;

    public TextInput(string path, Stream stream)
    {
        (Path, this.stream) = (path, stream);
        Rewind();
    }

    public string Path { get; }

    /// <summary>Where the latest word or line starts.</summary>
    public Place Place { get; private set; }

    public bool CanRewind => stream.CanSeek;

    [System.Diagnostics.CodeAnalysis.MemberNotNull(nameof(reader))]
    public void Rewind()
    {
        Span<byte> first = stackalloc byte[4];
        if (stream.CanSeek)
        {
            stream.Position = 0;
            stream.ReadAtLeast(first, first.Length, throwOnEndOfStream: false);
            stream.Position = 0;
        }

        var unmarked = UserFile.UnmarkedEncoding(first);
        reader = new StreamReader(stream, unmarked, detectEncodingFromByteOrderMarks: true, 1 << 16, leaveOpen: true);
        (start, end, line, column, Place) = (0, 0, 1, 1, new Place(Path));
    }

    /// <summary>The next word, which lasts until the next call. It is empty at the end of the file.</summary>
    public ReadOnlySpan<char> Word() => Until(Spaces);

    /// <summary>The next line that is not blank, likewise.</summary>
    public ReadOnlySpan<char> Line() => Until(LineEnds);

    public void Dispose()
    {
        reader.Dispose();
        stream.Dispose();
    }

    private ReadOnlySpan<char> Until(SearchValues<char> separators)
    {
        for (; (start < end || Fill()) && Spaces.Contains(buffer[start]); start++)
        {
            char space = buffer[start];
            line += space == '\r' || (space == '\n' && !afterReturn) ? 1 : 0;
            column = space is '\r' or '\n' ? 1 : column + 1;
            afterReturn = space == '\r';
        }

        Place = new Place(Path, line, column);
        int length;
        while ((length = buffer.AsSpan(start, end - start).IndexOfAny(separators)) < 0)
        {
            if (!Fill())
            {
                length = end - start;
                break;
            }
        }

        (start, column, afterReturn) = (start + length, column + length, false);
        return buffer.AsSpan(start - length, length);
    }

    private bool Fill()
    {
        buffer.AsSpan(start, end - start).CopyTo(buffer);
        (start, end) = (0, end - start);
        if (end == Limit)
        {
            throw Place.Error($"this runs on for more than the limit of {Limit} characters");
        }

        int count = reader.Read(buffer, end, Math.Min(1 << 16, Limit - end));
        end += count;
        return count > 0;
    }
}
