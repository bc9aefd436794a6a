using System.Buffers;
using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;

namespace CoSim.Tracing;

/// <summary>Reads the blocks of a .cst file, and the values in them that <see cref="RecordBuffer"/> wrote.</summary>
internal sealed class CstBlocks(string path, Stream stream) : IDisposable
{
    private BrotliDecoder decoder;
    private byte[] packed = [], plain = [];
    private int position, length;
    private long blockStart, nextBlock = CstFormat.Magic.Length + 1;

    public bool BlockIsOver => position == length;

    /// <summary>Moves to the next block. Returns false if the file ends before that does.</summary>
    public bool Next()
    {
        Span<byte> head = stackalloc byte[CstFormat.BlockHeadBytes];
        blockStart = nextBlock;

        // After a power cut, a file may end in zeros.
        if (stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false) < head.Length || !head.ContainsAnyExcept((byte)0))
        {
            return false;
        }

        uint packedLength = BinaryPrimitives.ReadUInt32LittleEndian(head), plainLength = BinaryPrimitives.ReadUInt32LittleEndian(head[4..]);
        if (packedLength > CstFormat.BlockLimit || plainLength > CstFormat.BlockLimit)
        {
            throw Damaged();
        }

        packed = packed.Length < packedLength ? new byte[2 * packedLength] : packed;
        plain = plain.Length <= plainLength ? new byte[(2 * plainLength) + 1] : plain;
        var body = packed.AsSpan(0, (int)packedLength);
        if (stream.ReadAtLeast(body, body.Length, throwOnEndOfStream: false) < body.Length)
        {
            return false;
        }

        (position, nextBlock) = (0, blockStart + head.Length + packedLength);
        bool whole = CstFormat.Checksum(body) == BinaryPrimitives.ReadUInt32LittleEndian(head[8..])
            && decoder.Decompress(body, plain, out int used, out length) == OperationStatus.NeedMoreData && used == body.Length;
        return whole && length == plainLength ? true : throw Damaged();
    }

    public void Dispose()
    {
        decoder.Dispose();
        stream.Dispose();
    }

    public CoSimException Damaged() => new Place(path).Error($"the block at byte {blockStart} is damaged");

    public byte Byte() => position < length ? plain[position++] : throw Damaged();

    public long Number()
    {
        long number = 0;
        for (int shift = 0; ; shift += 7)
        {
            byte part = Byte();
            number |= (long)(part & 0x7F) << shift;
            if (part < 0x80)
            {
                return number;
            }
        }
    }

    /// <summary>Reads a number that must be less than <paramref name="count"/>.</summary>
    public int Index(int count) => Number() is >= 0 and var index && index < count ? (int)index : throw Damaged();

    public long Signed() => Number() is var number && (number & 1) == 0 ? number >>> 1 : ~(number >>> 1);

    public UInt128 Wide() => (ulong)Number() | ((UInt128)(ulong)Number() << 64);

    public uint Fixed(int count)
    {
        uint number = 0;
        for (int index = 0; index < count; index++)
        {
            number |= (uint)Byte() << (8 * index);
        }

        return number;
    }

    public ulong Trimmed()
    {
        ulong word = 0;
        int form = Byte();
        for (int index = 0; index < (form & 15); index++)
        {
            word |= (ulong)Byte() << (8 * ((form >> 4) + index));
        }

        return word;
    }

    public byte[] Bytes()
    {
        int count = Index(length);
        return count <= length - position ? plain[position..(position += count)] : throw Damaged();
    }

    public string Text() => Encoding.UTF8.GetString(Bytes());
}
