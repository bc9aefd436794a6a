using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text;

namespace CoSim.Tracing;

/// <summary>Collects binary records, whose numbers take seven bits a byte, lowest first (LEB128).</summary>
internal sealed class RecordBuffer
{
    private const int NumberBytes = 10;

    private byte[] bytes = new byte[1 << 12];

    public int Length { get; private set; }

    public ReadOnlySpan<byte> Written => bytes.AsSpan(0, Length);

    public void Clear() => Length = 0;

    /// <summary>Writes a number into room that has been made, and gives the place after it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Put(Span<byte> room, int at, long number)
    {
        ulong rest = (ulong)number;
        for (; rest > 0x7F; rest >>= 7)
        {
            room[at++] = (byte)(rest | 0x80);
        }

        room[at] = (byte)rest;
        return at + 1;
    }

    /// <summary>A number with its sign in bit 0.</summary>
    public static long Folded(long number) => (number << 1) ^ (number >> 63);

    /// <summary>Gives room for so many numbers. <see cref="Advance"/> says how much of it was used.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<byte> RoomFor(int numbers)
    {
        Reserve(numbers * NumberBytes);
        return bytes.AsSpan(Length);
    }

    public void Advance(int count) => Length += count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RecordBuffer Number(long number)
    {
        Reserve(NumberBytes);
        Length = Put(bytes, Length, number);
        return this;
    }

    public RecordBuffer Signed(long number) => Number(Folded(number));

    public RecordBuffer Wide(UInt128 bits) => Number((long)bits).Number((long)(bits >> 64));

    /// <summary>
    /// Writes a word without the zero bytes at its ends, after a byte whose high digit is how many are dropped from its low end and whose
    /// low digit is how many are left. The word must not be 0.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Trimmed(ulong word)
    {
        Reserve(1 + sizeof(ulong));
        int skipped = BitOperations.TrailingZeroCount(word) >> 3, count = (BitOperations.Log2(word) >> 3) + 1 - skipped;
        var room = bytes.AsSpan(Length, 1 + sizeof(ulong));
        room[0] = (byte)((skipped << 4) | count);
        BinaryPrimitives.WriteUInt64LittleEndian(room[1..], word >> (8 * skipped));
        Length += 1 + count;
    }

    public RecordBuffer Bytes(ReadOnlySpan<byte> content)
    {
        Number(content.Length).Reserve(content.Length);
        content.CopyTo(bytes.AsSpan(Length));
        Length += content.Length;
        return this;
    }

    public RecordBuffer Text(string text) => Bytes(Encoding.UTF8.GetBytes(text));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Reserve(int count)
    {
        if (bytes.Length - Length < count)
        {
            Array.Resize(ref bytes, 2 * (Length + count));
        }
    }
}
