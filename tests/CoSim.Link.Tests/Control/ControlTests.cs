using CoSim.V1;
using Grpc.Core;
using static CoSim.Link.Tests.Debuggee;
using static CoSim.V1.RunStatus.Types;
using Kind = CoSim.V1.Cycle.Types.Kind;
using Unit = CoSim.V1.StepRequest.Types.Unit;

namespace CoSim.Link.Tests;

public sealed class ControlTests : IDisposable
{
    private const string Timer = "timer = { type = 'generic-timer', io = { base = 0x60 }, waits = 2, pins = { OUT = '!tick' } }";

    private readonly Rig rig = new();

    public void Dispose() => rig.Dispose();

    [Fact]
    public async Task Describe_gives_the_parts_pins_and_registers()
    {
        using var board = new Debuggee(rig.Board("hlt", Timer, "type = 'v30'\nclock = '14.31818 MHz / 3'"));
        var description = await board.Client.DescribeAsync();

        Assert.Equal(("v30", 14_318_180ul, 3ul), (description.Cpu.Type, description.ClockNumerator, description.ClockDenominator));
        Assert.Equal((20u, 16u, 2u), (description.AddressBits, description.IoAddressBits, description.DataBytes));
        Assert.Contains(description.Cpu.Pins, pin => pin is { Name: "cpu.AD", Width: 16, Input: true, Output: true });
        Assert.Contains(
            description.Registers, register => register.Name == "AW" && register.Alias.Equals("ax", StringComparison.OrdinalIgnoreCase));
        Assert.Equal(["ram", "rom", "console", "dut", "timer"], description.Devices.Select(device => device.Name));
        Assert.Equal(new AddressRange { First = 0xFF000, Last = 0xFFFFF }, description.Devices[1].Memory);
        Assert.Equal("tick", Assert.Single(description.Nets).Name);
    }

    [Fact]
    public async Task Each_unit_steps_as_far_as_it_says()
    {
        using var board = new Debuggee(rig.Board("mov cx, 7\ninc cx\ninc cx\n" + Counting));
        var client = board.Client;

        Assert.Equal(1ul, (await client.StepAsync(Unit.Edge, 0)).Edge);
        Assert.Equal(7ul, (await client.StepAsync(Unit.Clock, 3)).Edge);
        Assert.Equal(0xFFFF1u, (await client.StepAsync(Unit.Cycle, 2)).Cycle.Address);
        Assert.Equal(Stop.Address, (await client.RunAsync(new() { Addresses = { Code + 3 } })).Stop);
        var registers = await client.ReadRegistersAsync();
        Assert.Equal((7u, 6u), (registers["CW"], registers["PC"]));

        var status = await client.StepAsync(Unit.Instruction, 2);
        Assert.Equal((Stop.Steps, State.Paused, Code + 5), (status.Stop, status.State, status.Instruction.Address));
        Assert.Equal(9u, (await client.ReadRegistersAsync())["CW"]);
        Assert.Null((await client.StepAsync(Unit.Edge)).Instruction);
    }

    [Fact]
    public async Task A_breakpoint_stops_each_time_round_and_before_the_steps_are_done()
    {
        using var board = new Debuggee(rig.Board(Counting, cpu: "type = 'v30'"));
        for (uint round = 1; round <= 3; round++)
        {
            var status = await board.Client.StepAsync(Unit.Clock, 100_000, new() { Accesses = { Filter(Kind.Write, 0x201) } });
            Assert.Equal((Stop.Access, round, "ram"), (status.Stop, status.Cycle.Data, status.Cycle.Device));
            Assert.Equal([(byte)round, 0], await board.Client.ReadMemoryAsync(0x200, 2));
        }

        await board.Client.RunAsync(new() { Addresses = { Code } });
        await board.Client.RunAsync(new() { Addresses = { Code } });
        Assert.Equal(4u, (await board.Client.ReadRegistersAsync())["AW"]);
    }

    [Fact]
    public void The_wire_has_every_kind_of_cycle() => Assert.All(Enum.GetValues<CycleKind>(), kind =>
        Assert.Equal($"{kind}", $"{Server.Wire.Message(new BusCycle(0, kind, 0, 0, 0, 0, "cpu", null)).Kind}"));

    [Fact]
    public async Task A_breakpoint_can_name_the_chip_as_the_device()
    {
        using var board = new Debuggee(rig.Board("mov dx, 0xFFF2\nin al, dx\nhlt", cpu: "type = 'v40'"));
        var status = await board.Client.RunAsync(new() { Accesses = { new CycleFilter { Device = "cpu" } } });
        Assert.Equal((Stop.Access, 0xFFF2u), (status.Stop, status.Cycle.Address));
    }

    [Fact]
    public async Task Stepping_leaves_the_trace_of_a_plain_run()
    {
        rig.Board("mov al, 9\nout 0x62, al\nmov al, 3\nout 0x60, al\n" + Counting, Timer)
            .Cosim("run", "board.toml", "--clocks", "3000", "--trace", "plain.jsonl", "--trace", "plain.vcd").Expect();
        using (var board = new Debuggee(rig, 3000, rig["stepped.jsonl"], rig["stepped.vcd"]))
        {
            var random = new Random(6);
            while ((await board.Client.StepAsync((Unit)random.Next(1, 5), (ulong)random.Next(1, 12))).State == State.Paused)
            {
                await board.Client.ReadMemoryAsync(0x60, 7, io: true);
            }
        }

        Assert.Equal(File.ReadAllText(rig["plain.jsonl"]), File.ReadAllText(rig["stepped.jsonl"]));
        Assert.Equal(File.ReadAllText(rig["plain.vcd"]), File.ReadAllText(rig["stepped.vcd"]));
    }

    [Fact]
    public async Task A_pause_or_a_cancelled_call_stops_a_run()
    {
        using var board = new Debuggee(rig.Board(Counting));
        var client = board.Client;
        Task Is(State state) => Until(async () => (await client.GetStatusAsync()).State == state);

        var run = client.RunAsync();
        await Is(State.Running);
        await Refused(StatusCode.FailedPrecondition, "pause it first", client.StepAsync(Unit.Edge));
        var paused = await client.PauseAsync();
        Assert.Equal((Stop.Pause, paused.Edge), ((await run).Stop, (await run).Edge));

        using var cancellation = new CancellationTokenSource();
        run = client.RunAsync(cancellation: cancellation.Token);
        await Is(State.Running);
        await cancellation.CancelAsync();
        await Refused(StatusCode.Cancelled, "", run);
        await Is(State.Paused);
    }

    [Theory]
    [InlineData("v20", 0)]
    [InlineData("v20", 3)]
    [InlineData("v30", 0)]
    [InlineData("v30", 3)]
    [InlineData("v55pi", 1)]
    public async Task Writing_registers_loses_no_write_and_repeats_no_effect(string cpu, int waits)
    {
        string slow = $"slow = {{ type = 'ram', memory = {{ base = 0x10000, size = 0x1000 }}, waits = {waits} }}";
        string code =
            "mov ax, 0x1000\nmov ds, ax\nmov ss, ax\nmov bx, 0x1234\nmov [1], bx\ninc bx\npush bx\npush bx\nadd [1], bx\ninc bx\nhlt";
        using var board = new Debuggee(rig.Board(code, slow, $"type = '{cpu}'"));
        var client = board.Client;
        uint rounds = 0;
        while (await client.StepAsync(Unit.Instruction) is { Stop: Stop.Steps } before)
        {
            var after = await client.WriteRegistersAsync(new Dictionary<string, uint> { ["dx"] = ++rounds });
            Assert.Equal(before.Instruction, after.Instruction);
        }

        var registers = await client.ReadRegistersAsync();
        Assert.Equal((13u, 0x1236u, 0xFFCu), (registers["DW"], registers["BW"], registers["SP"]));
        Assert.Equal([0x69, 0x24], await client.ReadMemoryAsync(0x10001, 2));
        Assert.Equal([0x35, 0x12, 0x35, 0x12], await client.ReadMemoryAsync(0x10FFC, 4));
    }

    [Fact]
    public async Task A_halted_cpu_runs_code_that_a_client_loads()
    {
        using var board = new Debuggee(rig.Board("hlt"));
        var client = board.Client;
        Assert.Equal(Stop.Halt, (await client.RunAsync()).Stop);
        await client.WriteMemoryAsync(0x500, Tool.Nasm("out 0xE9, al"));
        await client.WriteRegistersAsync(new Dictionary<string, uint> { ["PS"] = 0, ["PC"] = 0x500, ["AW"] = 7 });

        var status = await client.RunAsync();
        Assert.Equal((Stop.End, State.Finished, 1u), (status.Stop, status.State, status.Ending.Status));
        Assert.Equal(7u, (await client.ReadRegistersAsync())["AW"]);
        await Refused(StatusCode.FailedPrecondition, "failure with code 7", client.RunAsync());
        Assert.Equal(1u, (await client.EndAsync()).Ending.Status);
        await Refused(StatusCode.FailedPrecondition, "has ended", client.ReadRegistersAsync());
    }

    [Fact]
    public async Task The_s1c88_is_debugged_in_the_same_way()
    {
        rig.Write("board.toml", "[cpu]\ntype = 's1c88'\n[devices.ram]\ntype = 'ram'\nmemory = { base = 0, size = 0x2000 }");
        using var board = new Debuggee(rig);
        var client = board.Client;
        await client.WriteMemoryAsync(0, [0x00, 0x01]);
        await client.WriteMemoryAsync(0x100, [0xB0, 0x05, 0x80, 0x80, 0x80]); // LD A,#5 and three INC A

        await client.RunAsync(new() { Addresses = { 0x103 } });
        var registers = await client.ReadRegistersAsync();
        Assert.Equal((6u, 0x103u), (registers["A"], registers["PC"]));
        byte[] snapshot = await client.SaveSnapshotAsync();
        await client.WriteRegistersAsync(new Dictionary<string, uint> { ["A"] = 0x40, ["PC"] = 0x102 });
        Assert.Equal(0x105u, (await client.StepAsync(Unit.Instruction, 3)).Instruction.Address);
        Assert.Equal(0x43u, (await client.ReadRegistersAsync())["A"]);
        await client.RestoreSnapshotAsync(snapshot);
        await client.StepAsync(Unit.Instruction, 2);
        Assert.Equal(8u, (await client.ReadRegistersAsync())["A"]);
    }

    [Fact]
    public async Task Driven_pins_stall_and_interrupt_the_cpu()
    {
        using var board = new Debuggee(rig.Board("mov word [8], nmi\nmov [10], cs\nhlt\nnmi:\n" + Rig.Success));
        var client = board.Client;
        await client.DrivePinsAsync("cpu.ready", 0);
        Assert.Equal("TW", (await client.StepAsync(Unit.Clock, 100)).BusState, ignoreCase: true);
        Assert.Equal(0u, (await client.ReadPinsAsync("cpu.READY")).Value);
        await client.DrivePinsAsync("cpu.READY", 0, floating: 1);

        var halted = await client.RunAsync();
        Assert.Equal(halted.Edge + 20, (await client.StepAsync(Unit.Clock, 10)).Edge);
        await client.DrivePinsAsync("cpu.NMI", 1);
        Assert.Equal("the firmware reported success", (await client.RunAsync()).Ending.Reason);
    }

    [Fact]
    public async Task A_client_runs_the_bus_of_a_board_with_no_cpu()
    {
        const string Ports = "ports = { type = '71055', io = { base = 0x80 }, pins = { P0 = 'keys' } }";
        using var board = new Debuggee(rig.Board("", $"{Timer}\n{Ports}", "type = 'none'"));
        var client = board.Client;
        static Cycle Make(Kind kind, uint address, uint data = 0, uint width = 1) =>
            new() { Kind = kind, Address = address, Data = data, Width = width };
        await client.DrivePinsAsync("keys", 0x5A, floating: 0x01);
        await client.DrivePinsAsync("ports.P0[0]", 0);
        using var observation = await client.ObserveAsync(Everything(waits: true));

        var done = await client.TransferAsync(
        [
            Make(Kind.Write, 0x10, 0xBEEF, width: 2), Make(Kind.Read, 0x11), Make(Kind.IoWrite, 0x62, 50), Make(Kind.IoRead, 0x80),
            Make(Kind.IoWrite, 0x60, 1),
        ]);
        Assert.Equal([0xBEEFu, 0xBE, 50, 0x5A, 1], done.Select(cycle => cycle.Data));
        Assert.Equal([1ul, 2, 3, 6, 7], done.Select(cycle => cycle.Clock));
        uint tick = (await client.ReadPinsAsync("tick")).Value;
        Assert.Equal(1 - tick, (await client.ReadPinsAsync("timer.OUT")).Value);
        await client.StepAsync(Unit.Clock, 60);
        Assert.Equal(1 - tick, (await client.ReadPinsAsync("tick")).Value);

        await Refused(
            StatusCode.InvalidArgument, "cycle 1: a cycle of two", client.TransferAsync([Make(Kind.Read, 0), Make(Kind.Read, 1, 0, 2)]));
        await Refused(StatusCode.InvalidArgument, "the kind must be", client.TransferAsync([Make(Kind.Halt, 0)]));
        await Refused(StatusCode.InvalidArgument, "0x100 does not fit", client.TransferAsync([Make(Kind.Write, 0, 0x100)]));
        await Refused(StatusCode.InvalidArgument, "I/O ends at 0xFFFF", client.TransferAsync([Make(Kind.IoRead, 0x10000)]));
        var last = await client.TransferAsync([Make(Kind.IoWrite, 0xE9), Make(Kind.Read, 0)]);
        await client.EndAsync();
        Assert.Equal([.. done, Assert.Single(last)], (await observation.ToListAsync()).Select(next => next.Cycle).OfType<Cycle>());
    }

    [Fact]
    public async Task A_bad_request_names_its_cause_and_changes_nothing()
    {
        using var board = new Debuggee(rig.Board(Counting));
        var client = board.Client;
        await client.StepAsync(Unit.Edge, 3);
        byte[] before = await client.SaveSnapshotAsync();
        static Task Invalid(string cause, Task call) => Refused(StatusCode.InvalidArgument, cause, call);
        Task Write(string name, uint value) => client.WriteRegistersAsync(new Dictionary<string, uint> { [name] = value });

        await Invalid("not a unit", client.StepAsync(Unit.Unspecified));
        await Invalid("2^60", client.StepAsync(Unit.Edge, ulong.MaxValue));
        await Invalid("memory ends at 0xFFFFF", client.RunAsync(new() { Addresses = { 0x100000 } }));
        await Invalid("the limit is 4096", client.RunAsync(new() { Addresses = { new uint[4097] } }));
        await Invalid("did you mean 'console'", client.RunAsync(new() { Accesses = { new CycleFilter { Device = "consol" } } }));
        await Invalid("99 is not a kind", client.RunAsync(new() { Accesses = { Filter((Kind)99, 0) } }));
        await Invalid("no register 'QQQ'", Write("QQQ", 1));
        await Invalid("does not fit the 16 bits", Write("AW", 0x10000));
        await Refused(StatusCode.FailedPrecondition, "step by one instruction", Write("AW", 1));
        await Invalid("0x10000 is unmapped", client.WriteMemoryAsync(0xFFFE, [1, 2, 3]));
        await Invalid("0x0040 in 'dut' cannot be read", client.ReadMemoryAsync(0x40, 1, io: true));
        await Invalid("the limit is 1048576", client.ReadMemoryAsync(0, uint.MaxValue));
        await Invalid("memory ends at", client.ReadMemoryAsync(uint.MaxValue, 2));
        await Invalid("did you mean 'cpu.NMI'", client.DrivePinsAsync("cpuNMI", 1));
        await Invalid("is an output", client.DrivePinsAsync("cpu.ASTB", 1));
        await Invalid("carries the data", client.DrivePinsAsync("cpu.AD", 1));
        await Invalid("is 1 wide", client.DrivePinsAsync("cpu.INT", 2));
        await Invalid("the limit is 200", client.ReadPinsAsync(new string('p', 100_000)));
        await Refused(StatusCode.FailedPrecondition, "no CPU", client.TransferAsync([]));
        Assert.Equal(before, await client.SaveSnapshotAsync());
    }

    [Fact]
    public async Task A_failure_of_the_run_reaches_the_caller_and_the_observers()
    {
        File.CreateSymbolicLink(rig["t.jsonl"], "/dev/full");
        using var board = new Debuggee(rig.Board(Counting), null, rig["t.jsonl"]);
        using var observation = await board.Client.ObserveAsync(Everything(waits: false));
        await Refused(StatusCode.Aborted, "t.jsonl", board.Client.RunAsync());
        Assert.Contains("t.jsonl", (await observation.LastAsync()).Ending.Reason);
    }

    [Fact]
    public async Task A_board_belongs_to_whoever_clocks_it_first()
    {
        using (var board = new Debuggee(rig.Board(Counting)))
        {
            await board.Client.StepAsync(Unit.Edge);
            Assert.Contains("already run without a simulator", Assert.Throws<RpcException>(() => board.Served.Attach(1)).Message);
        }

        using var linked = new Debuggee(rig);
        using var simulator = linked.Served.Attach(1);
        Assert.True((await linked.Client.GetStatusAsync()).Simulator);
        await Refused(StatusCode.FailedPrecondition, "a simulator has", linked.Client.WriteMemoryAsync(0, [1]));
        await Refused(StatusCode.FailedPrecondition, "a simulator has", linked.Client.DrivePinsAsync("cpu.INT", 1));
        await Refused(StatusCode.FailedPrecondition, "a simulator has", linked.Client.SaveSnapshotAsync());
    }
}
