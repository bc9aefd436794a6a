using System.Numerics;

namespace CoSim.Engine;

/// <summary>The keys that place a device on the bus: <c>memory</c> or <c>io</c>, <c>lane</c>, <c>mirror</c> and <c>waits</c>.</summary>
internal sealed class DeviceRange
{
    private const int WaitLimit = 1000;

    private static readonly string[] Keys = ["memory", "io", "lane", "mirror", "waits"];

    private readonly BoardOptions device;
    private readonly BoardOptions? range;
    private readonly SystemBus bus;
    private readonly AddressMap space;
    private readonly bool io;
    private readonly Lane lane;
    private readonly int waits;
    private readonly uint start, size, mirror;

    public DeviceRange(BoardOptions device, SystemBus bus, BusShape shape)
    {
        (this.device, this.bus) = (device, bus);
        var memory = device.Nested("memory", "Its range of memory addresses, as in { base = 0, size = 0x10000 }");
        var ports = device.Nested("io", "Its range of ports, as in { base = 0x40, size = 4 }");
        lane = device.Choice("lane", "The half of a 16-bit bus that an 8-bit device is on", Lane.Both);
        waits = (int)device.Number("waits", "Wait states in each of its cycles", 0, max: WaitLimit);
        (range, io, space) = ports is null ? (memory, false, bus.Memory) : (ports, true, bus.Io);
        Require(memory is null || ports is null, "io", "a device has either 'memory' or 'io', not both");
        Require(!io || shape.IoAddressBits > 0, "io", "this CPU has no I/O space; use 'memory'");
        Require(lane == Lane.Both || shape.DataBytes > 1, "lane", "this CPU has an 8-bit bus, with only one lane");
        if (range is not null)
        {
            start = (uint)range.Number("base", "The first address", max: space.Last);
            size = (uint)range.Number("size", "The number of addresses", 0, min: 1, max: Math.Min(space.Last + 1L, uint.MaxValue));
            range.RejectUnknownKeys();
        }

        const string MirrorRule = "the number of addresses after which the device repeats, which is a power of two such as \"8K\"";
        Require(device.Table.Values.GetValueOrDefault("mirror")?.Content is not bool, "mirror", $"give {MirrorRule}");
        mirror = (uint)device.Number("mirror", "The number of addresses after which it repeats", fallback: 0, min: Stride);
        Require(mirror == 0 || BitOperations.IsPow2(mirror), "mirror", $"give {MirrorRule}");
        Require(mirror <= size || range is null, "mirror", $"the range needs a size of at least {NumberText.Show(mirror)} to repeat in");
    }

    /// <summary>The number of offsets that the board gives to the device, or 0 if it gives no size.</summary>
    public uint Offsets => (mirror > 0 ? mirror : size) / Stride;

    private string Key => io ? "io" : "memory";

    /// <summary>How many addresses each of the device's offsets takes.</summary>
    private uint Stride => lane == Lane.Both ? 1u : 2u;

    /// <summary>Checks the range against the device and against those already there, and puts it on the bus.</summary>
    public Region? Map(DeviceSlot slot, Action<string> warn)
    {
        if (slot.Device is not (BusDevice or ExternalDevice))
        {
            string? given = Array.Find(Keys, device.Table.Values.ContainsKey);
            return given is null ? null : throw device.Reject(given, $"a device of type '{slot.Type}' has no addresses");
        }

        if (range is null)
        {
            throw device.Table.Place.Error($"[{device.Table.Path}] needs 'memory' or 'io', as in memory = {{ base = 0, size = 0x100 }}");
        }

        long? natural = slot.NaturalSize is > 0 and var offsets ? (long)offsets * Stride : null;
        long extent = size > 0 ? size : natural ?? throw range.Missing("size");
        string shown = space.Show(start, (uint)Math.Min(start + extent - 1, uint.MaxValue));
        Require(start + extent - 1 <= space.Last, Key, $"{shown} runs past the last {space.Name} address, {space.Show(space.Last)}");
        Require((start | extent) % Stride == 0, Key, "a device on one lane needs an even base and an even size");
        Require(mirror <= (natural ?? mirror), "mirror", $"a device of type '{slot.Type}' has only {natural ?? 0} addresses to repeat");
        var region = new Region(slot, io, start, (uint)extent, lane, waits)
        {
            OffsetMask = (mirror / Stride) - 1,
            IsRegister = !io && bus.IsRegister(start, extent),
        };
        if (space.Regions.FirstOrDefault(region.Overlaps) is { } other)
        {
            int line = other.Slot.Board.PlaceOf(Key).Line;
            throw device.Reject(Key, $"{shown} overlaps '{other.Slot.Name}' ({space.Show(other.Base, other.Last)}, line {line})");
        }

        if (mirror == 0 && extent > natural)
        {
            region = region with { Size = (uint)natural };
            warn($"{device.PlaceOf(Key)}: a device of type '{slot.Type}' has {natural} addresses, so the rest of {shown} is unmapped; "
                + "'mirror' would repeat it");
        }

        space.Add(region);
        return region;
    }

    private void Require(bool condition, string key, string cause)
    {
        if (!condition)
        {
            throw device.Reject(key, cause);
        }
    }
}
