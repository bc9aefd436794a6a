using CoSim.Engine;

namespace CoSim.Peripherals.Tests.Releases;

/// <summary>One device in three releases of its plugin, and the snapshots that pass between them.</summary>
public sealed class MigrationTests
{
    private const string Board = """
        cpu.type = 'none'
        devices.meter = { type = 'meter', memory = { base = 0 } }
        devices.after = { type = 'generic-timer', memory = { base = 16 } }
        devices.ram = { type = 'ram', memory = { base = 32, size = 1 } }
        """;

    private const string Misfit = "s was saved by another version of CoSim or of a plugin: ";

    [Fact]
    public void A_part_reads_its_older_state_after_gaining_fields_pins_alarms_and_registers()
    {
        using var board = Restored(typeof(Third), from: typeof(Second));
        var meter = (Third)board.Machine.Devices[0].Device;

        Assert.Equal((2, 7L, 0x5A, 0x11, 1u), (meter.Found, meter.Total, board.Peek(1), board.Peek(0), meter.Level.Value));
        Assert.Equal(0xC3, board.Peek(32));
        board.Run(200);
        Assert.Equal(8, meter.Total);
    }

    [Fact]
    public void A_part_that_saved_nothing_reads_version_0()
    {
        using var board = Restored(typeof(Third), from: typeof(First));
        var meter = (Third)board.Machine.Devices[0].Device;

        Assert.Equal((0, 0L, 0xC3), (meter.Found, meter.Total, board.Peek(32)));
    }

    [Theory]
    [InlineData(typeof(Second), typeof(Third), "the state #2 of 'meter' has version 3, and this release reads up to 2")]
    [InlineData(typeof(First), typeof(Second), "the state #2 of 'meter' is longer than it is here")]
    [InlineData(typeof(Second), typeof(Unmarked), "the state #2 of 'meter' ends too soon")]
    [InlineData(typeof(First), typeof(WithPin), "it has the client's drive of 'meter.NEW', which is not known here")]
    public void State_that_does_not_fit_is_refused_by_name(Type reader, Type writer, string cause)
    {
        var error = Assert.Throws<CoSimException>(() => Restored(reader, writer));

        Assert.Equal((ExitStatus.BadInput, Misfit + cause), (error.Status, error.Message));
    }

    private static TestBoard Restored(Type reader, Type from)
    {
        using var saver = new TestBoard(Board, parts: from).Load(32, 0xC3);
        ((BusDevice)saver.Machine.Devices[0].Device).Write(1, 0x5A);
        byte[] snapshot = new Workbench(saver.Run(750).Machine).Save();
        var board = new TestBoard(Board, parts: reader);
        new Workbench(board.Machine).Restore(snapshot, "s");
        return board;
    }

    [Peripheral("meter")]
    internal class First : RegisterDevice
    {
        public First(IDeviceContext context)
            : base(context) => Define(1, "KEPT");
    }

    [Peripheral("meter")]
    internal sealed class WithPin : First
    {
        public WithPin(IDeviceContext context)
            : base(context) => context.Input("NEW");
    }

    [Peripheral("meter")]
    internal sealed class Unmarked(IDeviceContext context) : First(context)
    {
        public override void Serialize(StateArchive state)
        {
            base.Serialize(state);
            state.Bytes(new byte[1]);
        }
    }

    [Peripheral("meter")]
    internal sealed class Second : First
    {
        private readonly IAlarm alarm;
        private readonly IOutput level;
        private byte count;

        public Second(IDeviceContext context)
            : base(context) => (alarm, level) = (context.Alarm(Tick), context.Output("LEVEL"));

        public override void Start() => alarm.At(100);

        public override void Serialize(StateArchive state)
        {
            base.Serialize(state);
            state.Version(2);
            state.Field(ref count);
        }

        private void Tick()
        {
            level.Drive(++count);
            alarm.At(Context.Clock + 200 - (count < 7 ? 100 : 0));
        }
    }

    [Peripheral("meter")]
    internal sealed class Third : First
    {
        public long Total;
        public int Found;

        public Third(IDeviceContext context)
            : base(context)
        {
            context.Input("NEW");
            Level = context.Output("LEVEL");
            context.Alarm(() => Total++);
            context.Alarm(() => Total = -1);
            Define(0, "ADDED", reset: 0x11);
        }

        public IOutput Level { get; }

        public override void Serialize(StateArchive state)
        {
            base.Serialize(state);
            Found = state.Version(3);
            if (Found == 2)
            {
                byte count = 0;
                state.Field(ref count);
                Total = count;
            }
            else
            {
                state.Field(ref Total);
            }
        }
    }
}
