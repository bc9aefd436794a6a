namespace CoSim.Conformance;

/// <summary>The capture rig's memory and ports, which follow the bus status as a bus controller does.</summary>
internal sealed class RigMemory(Capture capture, bool wide)
{
    /// <summary>What memory holds where a case does not say: NOP.</summary>
    public const byte Fill = 0x90;

    private const ushort Vector = 0x00FF;

    private readonly Dictionary<uint, byte> initial = VectorMemory.Of(capture.Initial.Ram);
    private string running = "PASV";
    private uint address, lastPort = uint.MaxValue;
    private bool upper;
    private ushort answer = ushort.MaxValue;
    private int portReads = -1;

    public Dictionary<uint, byte> Written { get; } = [];

    /// <summary>Takes a row's early status and its late bus, and gives what the rig drives on the data pins from then on.</summary>
    public ushort Clock(string status, uint bus, bool upperEnabled, ushort data)
    {
        if (running == "PASV" && status != "PASV")
        {
            (address, upper) = (bus, upperEnabled);
            ushort word = status switch
            {
                "INTA" => Vector,
                "IOR" => NextPortWord(),
                _ => (ushort)(At(address & ~1u) | (At(address | 1) << 8)),
            };
            answer = wide || status == "INTA" ? word : (byte)(word >> (8 * (int)(address & 1)));
        }
        else if (running == "MEMW" && status == "PASV")
        {
            if (!wide || (address & 1) == 0)
            {
                Written[address] = (byte)data;
            }

            if (upper)
            {
                Written[address | 1] = (byte)(data >> 8);
            }
        }

        running = status;
        return answer;
    }

    private byte At(uint place) => Written.TryGetValue(place, out byte value) ? value : initial.GetValueOrDefault(place, Fill);

    /// <summary>The two cycles that a narrow bus takes over an even word share one word of the list.</summary>
    private ushort NextPortWord()
    {
        portReads += !wide && (address & 1) != 0 && address - 1 == lastPort ? 0 : 1;
        lastPort = address;
        return capture.Iords is { } words && portReads < words.Length ? words[portReads] : capture.Iord ?? ushort.MaxValue;
    }
}
