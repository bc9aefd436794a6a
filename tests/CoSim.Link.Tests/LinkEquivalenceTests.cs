using CsCheck;
using Kind = CoSim.V1.Attachment.Types.Kind;

namespace CoSim.Link.Tests;

/// <summary>
/// Random code meets random interrupts, waits, holds, resets, data, nets and bus masters, and every link must tell the same story.
/// </summary>
public sealed class LinkEquivalenceTests
{
    private const int Edges = 4000, Words = 10;

    private static readonly AttachmentRequest[] Attachments =
        [new(AttachmentKind.NetRead, "tick", 1), new(AttachmentKind.NetDrive, "gate", 1), new(AttachmentKind.BusMaster, "dma", 0)];

    [Theory]
    [InlineData("type = 'v20'", "io = { base = 0xE8 }", "E6E8")]
    [InlineData("type = 'v30'\nmode = 'large'", "io = { base = 0xE8 }", "E6E8")]
    [InlineData("type = 's1c88'\nundefined = 'nop'\nmodel = 1", "memory = { base = 0xFFE8 }", "CED4E8FF")]
    public void Lockstep_run_ahead_and_the_local_link_agree(string cpu, string console, string printing)
    {
        (int printed, long saved) = (0, 0);
        var cases = Gen.Select(Gen.Int, Gen.UInt[2, 300]);
        var seeded = new PCG(1, 1);
        for (int count = 0; count < 3; count++)
        {
            var (seed, window) = cases.Generate(seeded, null, out _);
            using var scratch = new Scratch();
            string board = WriteBoard(scratch, cpu, console, Convert.FromHexString(printing), new Random(seed));
            var request = new RunRequest(board) { Traces = [scratch["t.jsonl"], scratch["t.vcd"]] };

            var local = RunLocally(request, seed);

            // Lockstep takes most of the time.
            foreach (uint size in count == 0 ? (uint[])[1, window, 10_000] : [window, 10_000])
            {
                var (story, trips) = RunServed(request, seed, size);
                local.MustEqual(story);
                saved += size == 1 ? 0 : story.Driven.Count('\n') - trips;
            }

            printed += local.Output.Length;
        }

        Assert.True(printed > 0, "the firmware never printed");
        Assert.True(saved > Edges, "hardly any edge was guessed");
    }

    private static string WriteBoard(Scratch scratch, string cpu, string console, byte[] printing, Random random)
    {
        var code = new byte[0x4000];
        random.NextBytes(code);
        for (int count = 0; count < 1500; count++)
        {
            printing.CopyTo(code, random.Next(code.Length - printing.Length));
        }

        scratch.Write("code.bin", code);
        string high = console.StartsWith("io", StringComparison.Ordinal)
            ? "high = { type = 'ram', memory = { base = 0x10000, size = 0xF0000 }, mirror = '16K', image = 'code.bin', waits = 1 }"
            : "";
        return scratch.Write("board.toml", $$"""
            [cpu]
            {{cpu}}
            [devices]
            low = { type = 'ram', memory = { base = 0, size = 0xC000 }, mirror = '16K', image = 'code.bin' }
            dut = { type = 'rtl', memory = { base = 0xC000, size = 0x2000 } }
            pit = { type = '71054', memory = { base = 0xE000 }, pins = { OUT0 = 'tick', GATE0 = 'gate' } }
            console = { type = 'console', {{console}} }
            {{high}}
            """);
    }

    private static Story RunLocally(RunRequest request, int seed)
    {
        List<string> warnings = [];
        List<byte> output = [];
        var session = new Session(request, new RunIo(Stream.Null, warnings.Add));
        var board = new LinkedBoard(session.Machine, Attachments);
        session.Machine.Shared.Printed = output;
        var (stimulus, driven) = (new Stimulus(session.Machine.Pinout, seed), new ulong[Words]);
        using (session)
        {
            session.Start();
            board.Read(driven);
            while (session.Machine is { Edge: < Edges, Result: null })
            {
                board.Step(stimulus.Next(driven, output.Count));
                board.Read(driven);
            }
        }

        return Story.Of(request, session.Machine, stimulus, output, warnings);
    }

    private static (Story, long RoundTrips) RunServed(RunRequest request, int seed, uint window)
    {
        using var served = new ServedBoard(request);
        using var client = served.Attach(
            window, [.. Attachments.Select(one => new V1.Attachment { Kind = (Kind)one.Kind, Name = one.Name, Width = (uint)one.Width })]);
        var stimulus = new Stimulus(served.Hosted.Machine.Pinout, seed);
        List<byte> output = [];
        while (client is { Edge: < Edges, Ending: null })
        {
            client.Step(stimulus.Next(client.Driven, output.Count));
            output.AddRange(client.Output);
        }

        client.End(0, "enough");
        return (Story.Of(request, served.Hosted.Machine, stimulus, output, served.Warnings), client.RoundTrips);
    }

    private sealed record Story(string Driven, string Cycles, string Pins, string Output, string Warnings, string State)
    {
        public void MustEqual(Story other)
        {
            Assert.Equal(Cycles, other.Cycles);
            Assert.Equal(Pins, other.Pins);
            Assert.Equal(Driven, other.Driven);
            Assert.Equal(Output, other.Output);
            Assert.Equal(Warnings, other.Warnings);
            Assert.Equal(State, other.State);
        }

        public static Story Of(RunRequest request, Machine machine, Stimulus stimulus, List<byte> output, List<string> warnings)
        {
            var state = new StateWriter();
            machine.Serialize(state);
            return new Story(
                stimulus.Seen.ToString(),
                File.ReadAllText(request.Traces[0]),
                File.ReadAllText(request.Traces[1]),
                Convert.ToHexString([.. output]),
                string.Join('\n', warnings),
                Convert.ToHexString(state.Written.Span));
        }
    }

    /// <summary>A testbench whose inputs become active at random, for a while, and that notes what it sees.</summary>
    private sealed class Stimulus(Pinout pinout, int seed)
    {
        private const ulong Request = 1ul << 48, Write = 1ul << 49;

        private readonly Random random = new(seed);
        private readonly int[] activeFor = new int[pinout.Ports.Count];
        private ulong gate = 1, master;
        private long edge;

        public System.Text.StringBuilder Seen { get; } = new();

        public ulong[] Next(ReadOnlySpan<ulong> driven, int printed)
        {
            Seen.AppendJoin(' ', driven.ToArray()).Append(printed).Append('\n');
            ulong[] levels = LevelArrays.Idle(pinout, edge++, Words);
            foreach (var (index, port) in pinout.Ports.Index().Where(port => port.Item.Direction != PortDirection.Output))
            {
                if (port.Role == PortRole.Data)
                {
                    levels.Put(port, (uint)random.Next());
                }
                else if (activeFor[index]-- > 0)
                {
                    levels.Put(port, ~port.Idle);
                }
                else if (random.Next(port.Role switch { PortRole.Reset => 1500, PortRole.Ready => 100, _ => 600 }) == 0)
                {
                    activeFor[index] = random.Next(1, 30);
                }
            }

            // The chip's own drive shows on its pins.
            for (int word = 0; word < 4; word += 2)
            {
                (levels[word], levels[word + 1]) =
                    ((levels[word] & driven[word + 1]) | (driven[word] & ~driven[word + 1]), levels[word + 1] & driven[word + 1]);
            }

            // Now and then the master sets the timer going, or uses memory.
            gate ^= random.Next(300) == 0 ? 1ul : 0;
            master = (driven[8] >> 16 & 1) != 0 ? 0
                : master != 0 || random.Next(100) != 0 ? master
                : random.GetItems([0x16_0000_E003ul | Write, 0x08_0000_E000ul | Write, 0x55_0000_0100ul | Write, 0x100ul], 1)[0] | Request;
            (levels[6], levels[7], levels[8], levels[9]) = (gate, 0, master, 0);
            return levels;
        }
    }
}
