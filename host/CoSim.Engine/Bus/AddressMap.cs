namespace CoSim.Engine;

/// <summary>The byte lanes of a 16-bit bus that a device is wired to.</summary>
internal enum Lane
{
    Both,

    /// <summary>Even addresses only.</summary>
    Low,

    /// <summary>Odd addresses only.</summary>
    High,
}

/// <summary>The addresses that one device answers.</summary>
internal sealed record Region(DeviceSlot Slot, bool Io, uint Base, uint Size, Lane Lane, int Waits)
{
    public uint Last => Base + Size - 1;

    /// <summary>How many offsets the device sees. A device on one lane has one for every second address.</summary>
    public uint Offsets => Lane == Lane.Both ? Size : Size / 2;

    /// <summary>The bits of an offset that reach the device. With fewer than its range has, it repeats.</summary>
    public uint OffsetMask { get; init; } = uint.MaxValue;

    /// <summary>Whether it lies within the CPU's <see cref="IRegisterArea"/>.</summary>
    public bool IsRegister { get; init; }

    /// <summary>The region as plain memory, which is empty unless it is that.</summary>
    public PlainMemory Plain => Slot.Device is IPlainMemory memory ? AsPlain(memory.Block, memory.Writable) : default;

    /// <summary>What is known of a testbench's range, if a link guesses at it. It is set before the run starts.</summary>
    public Shadow? Shadow { get; set; }

    public PlainMemory AsPlain(MemoryBlock block, bool writable) =>
        Lane == Lane.Both && (Base | Size) % 2 == 0 ? new PlainMemory(block, Base, Size, OffsetMask, writable, Waits) : default;

    public bool Holds(uint address) => address - Base < Size && (Lane == Lane.Both || (address & 1) == (Lane == Lane.High ? 1 : 0));

    public uint OffsetOf(uint address) => (Lane == Lane.Both ? address - Base : (address - Base) >> 1) & OffsetMask;

    public bool Overlaps(Region other) =>
        IsRegister == other.IsRegister && Base <= other.Last && other.Base <= Last
        && (Lane == other.Lane || Lane == Lane.Both || other.Lane == Lane.Both);
}

/// <summary>Finds the device at an address in the memory space or the I/O space.</summary>
internal sealed class AddressMap(string name, int addressBits)
{
    private readonly List<Region> regions = [];
    private readonly int pageBits = Math.Max(8, addressBits - 16);

    // The region that fills each page, where a single one does.
    private readonly Region?[] pages = new Region?[1 << Math.Clamp(addressBits - 8, 0, 16)];

    /// <summary>"memory" or "I/O".</summary>
    public string Name => name;

    public uint Last { get; } = (uint)((1L << addressBits) - 1);

    public IReadOnlyList<Region> Regions => regions;

    public void Add(Region region)
    {
        regions.Insert(region.IsRegister ? 0 : regions.Count, region);
        if (region.Lane == Lane.Both)
        {
            long first = ((long)region.Base + (1 << pageBits) - 1) >> pageBits, end = ((long)region.Last + 1) >> pageBits;
            for (long page = first; page < end; page++)
            {
                pages[page] = region;
            }
        }

        foreach (var register in regions.TakeWhile(other => other.IsRegister))
        {
            pages.AsSpan((int)(register.Base >> pageBits)..((int)(register.Last >> pageBits) + 1)).Clear();
        }
    }

    public Region? Find(uint address, bool fetch = false) => pages[(address & Last) >> pageBits] ?? Search(address & Last, fetch);

    /// <summary>The run of addresses around an unmapped one that no device answers, or the range whose other lane it is on.</summary>
    public (uint First, uint Last) GapAround(uint address)
    {
        (uint first, uint last) = (0, Last);
        foreach (var region in regions)
        {
            (first, last) = region.Last < address ? (Math.Max(first, region.Last + 1), last)
                : region.Base > address ? (first, Math.Min(last, region.Base - 1))
                : (Math.Max(first, region.Base), Math.Min(last, region.Last));
        }

        return (first, last);
    }

    /// <summary>An address in hex, with as many digits as the space has.</summary>
    public string Show(uint address) => "0x" + address.ToString($"X{(addressBits + 3) / 4}");

    public string Show(uint first, uint last) => $"{Show(first)}-{Show(last)}";

    private Region? Search(uint address, bool fetch)
    {
        foreach (var region in regions)
        {
            if (region.Holds(address) && !(fetch && region.IsRegister))
            {
                return region;
            }
        }

        return null;
    }
}
