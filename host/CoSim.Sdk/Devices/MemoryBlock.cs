namespace CoSim.Sdk;

/// <summary>Whether a device's memory is filled from a file.</summary>
public enum ImageUse
{
    /// <summary>Never.</summary>
    None,

    /// <summary>If the board names one. The rest is zeros.</summary>
    Optional,

    /// <summary>Always. The rest is FF, as in an erased ROM.</summary>
    Required,
}

/// <summary>Memory that the host keeps for a device, so that it can load images into it and save it.</summary>
public sealed class MemoryBlock
{
    private Stack<(uint Offset, byte Before)>? undo;
    private bool recording;

    internal MemoryBlock(uint size) => Bytes = new byte[size];

    /// <summary>The size in bytes.</summary>
    public uint Size => (uint)Bytes.Length;

    internal byte[] Bytes { get; }

    /// <summary>One byte.</summary>
    public byte this[uint offset]
    {
        get => Bytes[offset];
        set
        {
            if (recording)
            {
                undo!.Push((offset, Bytes[offset]));
            }

            Bytes[offset] = value;
        }
    }

    /// <summary>Records each write from now until <see cref="Undo"/>. Meanwhile a saved state leaves the bytes out.</summary>
    internal void Record() => (recording, undo) = (true, undo ?? new());

    /// <summary>Stops recording, and takes the writes back unless they are to be kept.</summary>
    internal void Undo(bool keep = false)
    {
        recording = false;
        if (keep)
        {
            undo?.Clear();
        }

        while (undo is not null && undo.TryPop(out var write))
        {
            Bytes[write.Offset] = write.Before;
        }
    }

    internal void Serialize(StateArchive state)
    {
        if (!recording)
        {
            state.Bytes(Bytes);
        }
    }
}
