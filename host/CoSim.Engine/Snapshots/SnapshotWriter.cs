using System.Buffers.Binary;
using System.Text;

namespace CoSim.Engine;

/// <summary>Saves state as sections. Each is two blocks, its name and its fields, and a block is a length and that many bytes.</summary>
internal sealed class SnapshotWriter : StateArchive
{
    private readonly SectionNames names = new();
    private readonly MemoryStream written;
    private int lengthAt = -1;

    private SnapshotWriter(MemoryStream written) => this.written = written;

    public override bool Restoring => false;

    /// <summary>Gives the sections that <paramref name="serialize"/> saves. It must start with one.</summary>
    public static ReadOnlyMemory<byte> Write(Action<StateArchive> serialize)
    {
        using var written = new MemoryStream();
        var writer = new SnapshotWriter(written);
        serialize(writer);
        writer.EndBlock();
        return written.GetBuffer().AsMemory(0, (int)written.Length);
    }

    public override void Bytes(Span<byte> bytes) => written.Write(bytes);

    internal override void Section(string owner, string kind, string name = "")
    {
        StartBlock();
        written.Write(Encoding.UTF8.GetBytes(names.Next(owner, kind, name)));
        StartBlock();
    }

    private void StartBlock()
    {
        EndBlock();
        lengthAt = (int)written.Length;
        written.Write(stackalloc byte[sizeof(int)]);
    }

    private void EndBlock()
    {
        if (lengthAt >= 0)
        {
            BinaryPrimitives.WriteInt32LittleEndian(written.GetBuffer().AsSpan(lengthAt), (int)written.Length - lengthAt - sizeof(int));
        }
    }
}
