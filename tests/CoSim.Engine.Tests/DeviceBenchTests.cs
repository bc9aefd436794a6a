using System.Runtime.CompilerServices;

namespace CoSim.Engine.Tests;

public class DeviceBenchTests
{
    [Fact]
    public void Cycles_reach_the_device_and_report_its_wait_states()
    {
        using var bench = new DeviceBench<Gadget>("waits = 2");

        bench.Write(0, 0x12, 0xA5);

        Assert.Equal((0xA5u, 0xAu, 3), (bench.Get("Q"), bench.Get("Q[7:4]"), bench.Waits));
        Assert.Equal(((byte)0xA5, 2, 0L), (bench.Read(0), bench.Waits, bench.Clock));
        Assert.Throws<ArgumentOutOfRangeException>(() => bench.Read(0x100));
    }

    [Fact]
    public void An_input_is_wired_only_if_it_is_set_before_power_on()
    {
        using var wired = new DeviceBench<Gadget>();
        using var open = new DeviceBench<Gadget>();

        wired.Set("D[0]", 0);

        Assert.Equal((1, 0), (wired.Read(2), open.Read(2)));
    }

    [Fact]
    public void Inputs_are_set_by_the_pin_and_float_back_to_idle()
    {
        using var bench = new DeviceBench<Gadget>();

        bench.Set("D", 0);
        bench.Set("D1", 1);
        Assert.Equal(0b0010, bench.Read(1));
        bench.Set("D[3:2]", null);
        Assert.Equal(0b1110, bench.Read(1));
        Assert.Throws<ArgumentException>(() => bench.Set("Q", 1));
        Assert.Throws<ArgumentException>(() => bench.Get("QQ"));
        Assert.Throws<ArgumentOutOfRangeException>(() => bench.Set("D", 16));
    }

    [Fact]
    public void A_reset_floats_the_output_and_a_watch_has_the_clock_of_each_change()
    {
        using var bench = new DeviceBench<Gadget>();
        var changes = bench.Watch("Q");

        bench.Run(3);
        bench.Write(0, 1);
        Assert.Equal(0xFFu, bench.Driven("Q"));
        bench.Run(4);
        bench.Reset();

        Assert.Equal([(3, 1u), (7, 0xFFu)], changes);
        Assert.Equal(0u, bench.Driven("Q"));
    }

    [Fact]
    public void A_master_reaches_the_memory_and_the_ports()
    {
        using var bench = new DeviceBench<Gadget>();
        bench.Memory.Write(0xFFFFFE, 0x34, 0x12);
        bench.Io.Waits = 5;

        bench.Write(1, 10);
        bench.Run(20);

        Assert.Equal([0x34, 0x12], bench.Io.Read(0x40, 2));
        Assert.Equal(
            [(10, CycleKind.Read, 0), (10, CycleKind.IoWrite, 5)], bench.Cycles.Select(cycle => (cycle.Clock, cycle.Kind, cycle.Waits)));
    }

    [Fact]
    public void Acknowledge_output_and_stop_are_seen()
    {
        using var bench = new DeviceBench<Gadget>("vector = 0x21");

        Assert.Equal([null, 0x21], new[] { bench.Acknowledge(readsVector: false), bench.Acknowledge() });
        bench.Write(2, (byte)'!');

        Assert.Equal(("!", (false, "told to")), (bench.Output, bench.Stopped));
    }

    [Theory]
    [InlineData("\nvectr = 1", "options:2:1: [devices.dut] has no key 'vectr'; did you mean 'vector'?")]
    [InlineData("io = { base = 4 }", "options:1:1: the bench places the device itself; leave out 'io'")]
    public void Options_are_checked_as_in_a_board_file(string options, string message) =>
        Assert.Equal(message, Assert.Throws<ArgumentException>(() => new DeviceBench<Gadget>(options)).Message);

    [Theory]
    [InlineData(0, "Forgetful.count was 0 when it was saved, and is 7 after restoring")]
    [InlineData(1, "Forgetful.queue was 0 long when it was saved, and is 1 long after restoring")]
    [InlineData(2, "Forgetful.channels[1].Mode was 0 when it was saved, and is 7 after restoring")]
    [InlineData(3, "Forgetful.inline was 00000000 when it was saved, and is 00000007 after restoring")]
    public void A_field_that_the_snapshot_lacks_is_named(uint offset, string difference)
    {
        using var bench = new DeviceBench<Forgetful>();
        bench.Write(4, 7);

        Assert.Contains(difference, Assert.Throws<InvalidOperationException>(() => bench.Write(offset, 7)).Message);
        bench.ChecksSnapshots = false;
        bench.Write(offset, 8);
    }

    [Peripheral("gadget")]
    internal sealed class Gadget : BusDevice, IInterruptSource
    {
        private readonly IDeviceContext context;
        private readonly IOutput q;
        private readonly IInput d;
        private readonly IAlarm copy;
        private readonly byte vector;
        private bool wired;

        public Gadget(IDeviceContext context)
        {
            this.context = context;
            (q, d) = (context.Output("Q", 8), context.Input("D", 4, idle: 0xF));
            vector = (byte)context.Options.Number("vector", "", 0);
            var bus = context.Master();
            copy = context.Alarm(() =>
            {
                int waits = bus.Begin(CycleKind.Read, 0xFFFFFE, 2);
                bus.Strobe();
                uint word = bus.End(waits);
                bus.End(bus.Begin(CycleKind.IoWrite, 0x40, 2), word);
            });
        }

        public override void Start() => wired = d.Wired;

        public override void Reset() => q.Release();

        public override byte Read(uint offset) => (byte)(offset switch { 0 => q.Value, 1 => d.Value, _ => wired ? 1u : 0 });

        public override int WaitStates(uint offset, bool write) => write ? 1 : 0;

        public byte? Acknowledge(bool readsVector) => readsVector ? vector : null;

        public override void Write(uint offset, byte value)
        {
            switch (offset)
            {
                case 0: q.Drive(value); break;
                case 1: copy.At(value); break;
                default:
                    context.Print(value);
                    context.Stop(false, "told to");
                    break;
            }
        }
    }

    [Peripheral("forgetful")]
    internal sealed class Forgetful : BusDevice
    {
        private readonly Queue<byte> queue = new();
        private readonly Channel[] channels = [new(), new()];
        private Four inline;
        private byte count, saved;

        [NonSerialized]
        private byte statistics;

        public override byte Read(uint offset) => (byte)(count + statistics);

        public override void Write(uint offset, byte value)
        {
            switch (offset)
            {
                case 0: count = value; break;
                case 1: queue.Enqueue(value); break;
                case 2: channels[1].Mode = value; break;
                case 3: inline[3] = value; break;
                default: saved = statistics = value; break;
            }
        }

        public override void Serialize(StateArchive state) => state.Field(ref saved);

        [InlineArray(4)]
        private struct Four
        {
            private byte first;
        }

        private sealed class Channel
        {
            public byte Mode { get; set; }
        }
    }
}
