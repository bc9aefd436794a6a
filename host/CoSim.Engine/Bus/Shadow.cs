namespace CoSim.Engine;

/// <summary>
/// The bytes that were last read from a range of the testbench's, or written to it. A passage that is taken ahead of the testbench uses
/// them as its guess of what it will read there.
/// </summary>
internal sealed class Shadow(Region region)
{
    public MemoryBlock Block { get; } = new((uint)Math.Min(region.Size, region.OffsetMask + 1L));

    /// <summary>Whether the testbench left the latest cycle in the range without wait states of its own.</summary>
    public bool Prompt { get; set; } = true;

    /// <summary>The range as plain memory, which is empty unless the next cycle is likely to go as if it were.</summary>
    public PlainMemory Plain => Prompt ? region.AsPlain(Block, writable: true) : default;
}
