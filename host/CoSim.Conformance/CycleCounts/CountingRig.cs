using CoSim.Engine;

namespace CoSim.Conformance;

/// <summary>A bus cycle as the pins showed it: <c>f</c> for an opcode's fetch, <c>r</c>, <c>w</c>, or <c>i</c> with no strobe.</summary>
internal readonly record struct SeenCycle(char Kind, uint Address, byte Data)
{
    public override string ToString() => Kind == 'i' ? "i" : $"{Kind} {Address:X6} {Data:X2}";
}

/// <summary>What a core did with one case.</summary>
/// <param name="Status">"run", "halt" or "sleep", or else what went wrong.</param>
/// <param name="Registers">Its registers after the instruction.</param>
/// <param name="Memory">The bytes that the case gave or the core wrote.</param>
/// <param name="Cycles">Its cycles after the fetch of the opcode.</param>
internal sealed record Counted(string Status, Dictionary<string, uint> Registers, Dictionary<uint, byte> Memory, List<SeenCycle> Cycles);

/// <summary>A testbench with 16 MiB of memory. It knows the core only by its pins and its registers.</summary>
internal sealed class CountingRig : IDisposable
{
    public const uint MemorySize = 1 << 24;

    private const int MostCycles = 100;

    private static readonly string[] PinNames =
        ["A", "D", "F", "PK", "PL", "RD_N", "WR_N", "WAIT_N", "SYNC", "STOP_N", "USLP", "NMI_N", "SR_N"];

    private readonly Machine machine;
    private readonly Dictionary<string, Port> ports;
    private readonly Dictionary<string, Register> registers;
    private readonly int waits;

    private Dictionary<uint, byte> memory = [];
    private Pins inputs;
    private int halvesWaited;

    public CountingRig(PartCatalog catalog, CoreDescription description, int waits)
    {
        this.waits = waits;
        string board = $$"""
            cpu.type = '{{description.Type.Name}}'
            devices.memory = { type = 'rtl', memory = { base = 0, size = {{MemorySize}} } }
            """;
        machine = MachineBuilder.Build(BoardParser.Parse(board, "the counting rig"), catalog, RunIo.None);
        ports = PinNames.ToDictionary(name => name, name => machine.Pinout.Find(name)!);
        registers = machine.Cpu.Core.Registers.ToDictionary(register => register.Name, StringComparer.OrdinalIgnoreCase);
        machine.Start();
    }

    /// <summary>Whether the core has ended the run, so that the next case needs a new rig.</summary>
    public bool Stopped => machine.Result is not null;

    public static bool Fits(Pinout pinout) => PinNames.All(name => pinout.Find(name) is not null);

    public Register? Find(string register) => registers.GetValueOrDefault(register);

    public Counted Replay(CountedCase vector)
    {
        Begin(vector);
        List<SeenCycle> cycles = [];
        Counted? standby = null;
        Counted Now(string status) =>
            new(status, vector.Initial.Regs.Keys.ToDictionary(name => name, name => registers[name].Value), memory, cycles);

        bool started = false;
        for (int edge = 0; edge < MostCycles * (4 + (2 * waits)) && !Stopped; edge++)
        {
            if (TakeEdge() is { } cycle)
            {
                cycles.AddRange(started ? [cycle] : []);
                if (started && cycle.Kind == 'f')
                {
                    return standby ?? Now("run");
                }

                started = true;
            }
            else if (standby is null && machine.Driven is var pins && pins[ports["STOP_N"]] == 0)
            {
                // The last cycle of HALT and SLP is the fetch that follows the wake-up.
                standby = Now(pins[ports["USLP"]] == 0 ? "halt" : "sleep");
                inputs.Drive(ports["NMI_N"], false);
            }
        }

        return Now(machine.Result?.Reason ?? "short of the next instruction");
    }

    public void Dispose() => machine.Dispose();

    private void Begin(CountedCase vector)
    {
        inputs = machine.Pinout.Idle();
        inputs.Drive(ports["SR_N"], false);
        do
        {
            machine.Step(inputs);
        }
        while (machine.Edge % 2 != 0 && !Stopped);

        inputs.Drive(ports["SR_N"], true);
        inputs.Drive(ports["F"], vector.Cc);
        memory = VectorMemory.Of(vector.Initial.Ram);
        foreach (var (name, value) in vector.Initial.Regs)
        {
            registers[name].Value = value;
        }

        machine.Cpu.Core.Restart([]);
    }

    /// <summary>Answers the pins and takes an edge. Returns the cycle whose strobe time ends there, as PK falls.</summary>
    private SeenCycle? TakeEdge()
    {
        var pins = machine.Driven.Over(inputs);
        uint address = pins[ports["A"]];
        bool reading = pins[ports["RD_N"]] == 0, writing = pins[ports["WR_N"]] == 0, pk = pins[ports["PK"]] != 0;
        if (reading)
        {
            pins.Drive(ports["D"], memory.GetValueOrDefault(address));
        }

        halvesWaited = pk && pins[ports["PL"]] != 0 ? halvesWaited + 1 : 0;
        pins.Drive(ports["WAIT_N"], halvesWaited > 2 * waits);
        machine.Step(pins);
        if (!pk || machine.Driven[ports["PK"]] != 0)
        {
            return null;
        }

        byte data = (byte)pins[ports["D"]];
        if (writing)
        {
            memory[address] = data;
        }

        return new SeenCycle(writing ? 'w' : !reading ? 'i' : pins[ports["SYNC"]] != 0 ? 'f' : 'r', address, data);
    }
}
