using CoSim.Client;
using CoSim.Server;
using CoSim.V1;
using Grpc.Core;
using static CoSim.Link.Tests.Debuggee;
using Kind = CoSim.V1.Cycle.Types.Kind;
using Unit = CoSim.V1.StepRequest.Types.Unit;

namespace CoSim.Link.Tests;

public sealed class ObserverTests : IDisposable
{
    /// <summary>Enough clocks for the events to overfill every buffer between the machine and a client.</summary>
    private const long LongRun = 150_000;

    private readonly Rig rig = new();

    public void Dispose() => rig.Dispose();

    [Theory]
    [InlineData("run")]
    [InlineData("sim", "tb.v", "--link", "local")]
    [InlineData("sim", "tb.v", "--link", "grpc")]
    public async Task A_command_that_listens_is_stopped_and_observed(string command, params string[] options)
    {
        rig.Board("mov cx, 200\nnext: mov [0x200], cx\nloop next\n" + Rig.Success).Bench();
        var host = rig.Start([command, "board.toml", .. options, "--trace", "t.jsonl", "--listen", "127.0.0.1:0", "--paused"]);
        using var channel = CoSimChannel.For(AddressOf(host));
        var client = new BoardClient(channel);
        var writes = Filter(Kind.Write, 0x200);
        using var all = await client.ObserveAsync(Everything(waits: true));
        using var some = await client.ObserveAsync(
            new() { WhenBehind = ObserveRequest.Types.WhenBehind.Wait, Cycles = { writes }, Pins = { "cpu.WR_N" } });
        var (allEvents, someEvents) = (all.ToListAsync().AsTask(), some.ToListAsync().AsTask());

        await client.RunAsync(new() { Accesses = { writes } });
        var stopped = await client.RunAsync(new() { Addresses = { Code + 3 } });
        Assert.Equal((command == "sim", 199u), (stopped.Simulator, (await client.ReadRegistersAsync())["CW"]));
        Assert.Equal([200], await client.ReadMemoryAsync(0x200, 1));
        await client.ResumeAsync();

        Tool.Wait(host).Expect();
        var events = await allEvents;
        Assert.NotNull(events[0].Started);
        Assert.Equal("the firmware reported success", events[^1].Ending.Reason);
        Assert.Equal(rig.Trace(), events[1..^1].Select(next => AsTraced(next.Cycle)));
        events = await someEvents;
        Assert.Equal(Enumerable.Range(1, 200).Reverse(), events.Where(next => next.Cycle is not null).Select(next => (int)next.Cycle.Data));
        Assert.Equal(401, events.Count(next => next.Pins is { Value: 0, Unknown: 0 }));
    }

    [Theory]
    [InlineData("run")]
    [InlineData("sim", "tb.v", "--link", "local")]
    [InlineData("sim", "tb.v", "--link", "grpc")]
    public async Task Ctrl_c_ends_a_paused_run_with_a_whole_trace(string command, params string[] options)
    {
        var host = rig.Board(Counting).Bench()
            .Start([command, "board.toml", .. options, "--trace", "t.jsonl", "--listen", "unix:s", "--paused"]);
        using var channel = CoSimChannel.For(AddressOf(host));
        await new BoardClient(channel).StepAsync(Unit.Cycle, 20);

        Rig.Signal(host.Id, "TERM");
        Tool.Wait(host).Expect(130);
        Assert.InRange(rig.Trace().Count, 20, 2000);
        Assert.False(File.Exists(rig["s"]));
    }

    [Fact]
    public async Task Gaps_count_exactly_what_a_stalled_observer_missed()
    {
        using var board = new Debuggee(rig.Board(Counting), LongRun);
        using var apart = CoSimChannel.For(board.Served.Channel.Target);
        using var stalled = await new BoardClient(apart).ObserveAsync(Everything(waits: false, "cpu.AD", "cpu.ASTB"));
        using var complete = await board.Client.ObserveAsync(Everything(waits: true, "cpu.AD", "cpu.ASTB"));
        await board.Client.ResumeAsync();
        var truth = await complete.ToListAsync();

        int at = 0, gaps = 0;
        await foreach (var next in stalled)
        {
            if (next.Gap is not { } gap)
            {
                Assert.Equal(truth[at++], next);
                continue;
            }

            var missed = truth.GetRange(at, (int)(gap.Cycles + gap.PinChanges));
            (at, gaps) = (at + missed.Count, gaps + 1);
            Assert.Equal((missed[0].Edge, missed[^1].Edge), (next.Edge, gap.LastEdge));
            Assert.Equal(missed.Count(one => one.Cycle is not null), (int)gap.Cycles);
            Assert.Equal(2, gap.Pins.Count);
            Assert.All(gap.Pins, pins => Assert.Equal(truth[truth.FindLastIndex(at - 1, one => one.Pins?.Name == pins.Name)].Pins, pins));
        }

        Assert.Equal(truth.Count, at);
        Assert.NotEqual(0, gaps);
    }

    [Fact]
    public async Task A_stalled_observer_that_misses_nothing_holds_the_run_until_it_leaves()
    {
        using var board = new Debuggee(rig.Board(Counting));
        using var apart = CoSimChannel.For(board.Served.Channel.Target);
        var stalled = await new BoardClient(apart).ObserveAsync(Everything(waits: true, "cpu.AD"));
        var step = board.Client.StepAsync(Unit.Clock, 10 * LongRun);
        for (ulong edge = 0, still = 0; still < 20; await Task.Delay(10))
        {
            ulong now = (await board.Client.GetStatusAsync()).Edge;
            (edge, still) = (now, now == edge ? still + 1 : 0);
        }

        Assert.False(step.IsCompleted);
        stalled.Dispose();
        Assert.Equal(20ul * LongRun, (await step).Edge);
    }

    [Fact]
    public async Task The_server_stays_until_a_slow_reader_has_everything()
    {
        var host = rig.Board(Counting).Start("serve", "board.toml", "--trace", "t.jsonl");
        string address = AddressOf(host);
        using var channel = CoSimChannel.For(address);
        using var apart = CoSimChannel.For(address);
        var client = new BoardClient(channel);
        using var slow = await new BoardClient(apart).ObserveAsync(Everything(waits: true));
        await client.ResumeAsync();
        Rig.Await(host.StandardError, "for an observer that asked to miss nothing");
        await client.EndAsync();
        await Task.Delay(CoSimServer.ShutdownGrace * 1.5);

        var events = await slow.ToListAsync();
        Assert.Equal(rig.Trace(), events[1..^1].Select(next => AsTraced(next.Cycle)));
        Tool.Wait(host).Expect();
    }

    [Fact]
    public async Task Bad_requests_and_one_observer_too_many_are_refused()
    {
        using var board = new Debuggee(rig.Board(Counting));
        var client = board.Client;
        await Refused(StatusCode.InvalidArgument, "when_behind must be", client.ObserveAsync(new() { Cycles = { new CycleFilter() } }));
        await Refused(
            StatusCode.InvalidArgument, "no cycles and no pins", client.ObserveAsync(new() { WhenBehind = Everything(true).WhenBehind }));
        await Refused(StatusCode.InvalidArgument, "did you mean 'ASTB'", client.ObserveAsync(Everything(waits: true, "cpu.ASTV")));

        var observers = await Task.WhenAll(
            Enumerable.Range(0, ServerLimits.Observers).Select(_ => client.ObserveAsync(Everything(waits: true))));
        await Refused(StatusCode.ResourceExhausted, "64 observers", client.ObserveAsync(Everything(waits: true)));
        await client.StepAsync(Unit.Cycle, 5);
        await client.EndAsync();
        foreach (var observer in observers)
        {
            Assert.Equal(7, await observer.CountAsync());
        }
    }
}
