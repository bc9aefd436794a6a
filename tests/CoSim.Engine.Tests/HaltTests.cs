namespace CoSim.Engine.Tests;

/// <summary>When a run ends whose V20 halts at once.</summary>
public class HaltTests
{
    private const long Limit = 5000;

    [Theory]
    [InlineData("")]
    [InlineData("pins.OUT = 'b.IN'")]
    [InlineData("pins.IN = 'cpu.HLDAK'")]
    [InlineData("pins.OUT = '!cpu.READY'")]
    public void A_free_running_timer_that_cannot_wake_the_CPU_does_not_keep_the_run_going(string timer)
    {
        using var board = Run($"period = 1000\n{timer}");

        Assert.Equal(new RunResult(ExitStatus.Done, "the CPU halted with nothing to wake it"), board.Machine.Result);
        Assert.InRange(board.Machine.Clocks, 1, 100);
    }

    [Theory]
    [InlineData("pins.OUT = 'cpu.NMI'", "")]
    [InlineData("pins.OUT = 'tick'", "pins = { IN = 'tick', OUT = 'cpu.INT' }")]
    public void One_that_has_a_path_to_the_CPU_does(string timer, string other)
    {
        using var board = Run($"period = 1000\n{timer}", other);

        Assert.Null(board.Machine.Result);
    }

    [Fact]
    public void A_wired_device_with_nothing_pending_does_not()
    {
        using var board = Run("period = 1000", "pins.OUT = 'cpu.INT'");

        Assert.NotNull(board.Machine.Result);
    }

    [Fact]
    public void A_busy_device_finishes_its_work_first()
    {
        using var board = Run("period = 1000\nwork = 3");

        Assert.Equal(("...", 3001), (board.Output, (int)board.Machine.Clocks));
    }

    private static TestBoard Run(string a, string b = "") => new TestBoard(
        $$"""
        cpu.type = 'v20'
        devices.ram = { type = 'ram', memory = { base = 0, size = '1M' } }
        [devices.a]
        type = 'metronome'
        {{a}}
        [devices.b]
        type = 'metronome'
        {{b}}
        """,
        parts: typeof(Metronome)).Load(0xFFFF0, 0xF4).Run(Limit);

    [Peripheral("metronome")]
    internal sealed class Metronome : Device
    {
        private readonly IDeviceContext context;
        private readonly IAlarm alarm;
        private readonly long period;
        private long work;

        public Metronome(IDeviceContext context)
        {
            this.context = context;
            (period, work) = (context.Options.Number("period", "", 0), context.Options.Number("work", "", 0));
            context.Input("IN");
            context.Output("OUT");
            alarm = context.Alarm(() =>
            {
                work--;
                context.Print((byte)'.');
                Start();
            });
        }

        public override bool Busy => work > 0;

        public override void Start()
        {
            if (period > 0)
            {
                alarm.At(context.Clock + period);
            }
        }
    }
}
