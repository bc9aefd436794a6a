namespace CoSim.Engine.Tests;

public class WiringTests
{
    [Theory]
    [InlineData("Q = 'b.D'", 0b0110)]
    [InlineData("q = '! B.d'", 0b1001)]
    [InlineData("'Q[2:1]' = 'b.D[1:0]'", 0b1011)]
    [InlineData("Q1 = ['b.D0', '!b.D[3]']", 0b0001)]
    public void An_output_reaches_the_inputs_that_it_is_wired_to(string pins, uint seen)
    {
        using var board = Board($"pins = {{ {pins} }}");

        board.Device<Node>("a").Q.Drive(0b0110);
        board.Machine.Settle();

        Assert.Equal(seen, board.Device<Node>("b").D.Value);
        Assert.Empty(board.Warnings);
    }

    [Fact]
    public void A_named_net_joins_pins_and_a_vector_changes_as_one()
    {
        using var board = Board("pins.Q = 'data'", "pins.D = 'DATA'");

        board.Device<Node>("a").Q.Drive(0b0111);
        board.Machine.Settle();
        board.Device<Node>("a").Q.Release();
        board.Machine.Settle();

        Assert.Equal([0b0111u, Node.Idle], board.Device<Node>("b").Seen);
        Assert.Empty(board.Machine.Shared.Nets.Doubts);
    }

    [Theory]
    [InlineData("5", 5)]
    [InlineData("'0x5'", 5)]
    [InlineData("'!5'", 10)]
    [InlineData("true", 1)]
    public void A_strap_can_be_read_from_the_start(string level, uint value)
    {
        using var board = Board($"pins.D = {level}");

        var node = board.Device<Node>("a");
        Assert.Equal(value, node.AtStart);
        Assert.Equal([value], node.Seen);
    }

    [Theory]
    [InlineData("b.D0", 0, 1, 0)]
    [InlineData("b.D0", 1, 1, 1)]
    [InlineData("!b.D0", 1, 0, 1)]
    [InlineData("!b.D0", 1, 1, 0)]
    public void Open_drain_outputs_share_a_net_that_is_pulled_up(string target, uint first, uint second, uint seen)
    {
        using var board = Board($"open_drain = 'Q0'\npins.Q0 = '{target}'", $"open_drain = ['Q']\npins.Q0 = '{target}'");

        board.Device<Node>("a").Q.Drive(first);
        board.Device<Node>("b").Q.Drive(second);
        board.Machine.Settle();

        Assert.Equal(seen, board.Device<Node>("b").D.Value & 1);
        Assert.Empty(board.Warnings);
    }

    [Fact]
    public void Two_drivers_in_conflict_are_reported_once_with_the_clock()
    {
        using var board = Board("open_drain = 'Q0'\npins.Q = 'b.Q'");
        board.Device<Node>("b").Q.Drive(0);

        for (int turn = 0; turn < 3; turn++)
        {
            board.Run(7).Device<Node>("a").Q.Drive(turn == 1 ? 0u : 0b0011);
            board.Machine.Settle();
        }

        Assert.Equal(["clock 7: a.Q[1] and b.Q[1] drive one net to opposite levels; b.Q[1] is taken to win"], board.Warnings);
    }

    [Fact]
    public void A_loop_that_never_settles_is_refused() =>
        Assert.Contains("the wiring oscillates", Boards.Refusal(() => Board("echo = true\npins.Q = '!a.D'")));

    [Fact]
    public void A_device_that_drives_the_reset_pin_resets_them_all()
    {
        using var board = Board("pins.Q0 = 'cpu.RESET'");

        board.Run(5).Device<Node>("a").Q.Drive(1);
        board.Run(5);

        Assert.Equal(2, board.Device<Node>("b").Resets);
    }

    [Theory]
    [InlineData("pins.Q0 = 'tick'", "pins.D0 = 'tikc'", "board.toml:4:1: only a.Q[0] is on the net 'tick'; did you mean 'tikc'?")]
    [InlineData("pins.Q0 = 'reset'", "", "board.toml:4:1: only a.Q[0] is on the net 'reset'; did you mean 'cpu.RESET'?")]
    [InlineData("pins.D0 = 'VCC'", "", "board.toml:4:1: only a.D[0] is on the net 'VCC'; a constant level is written 0 or 1")]
    [InlineData("pins.D = 'x'", "pins.D = 'x'", "board.toml:4:1: nothing drives a.D: it is wired only to inputs")]
    public void A_named_net_that_carries_nothing_is_doubted(string a, string b, string doubt)
    {
        using var board = Board(a, b);

        Assert.Contains(doubt, board.Machine.Shared.Nets.Doubts.Values);
    }

    [Fact]
    public void An_input_that_is_wired_only_to_an_input_is_reported()
    {
        using var board = Board("pins.D = 'b.D'");

        Assert.Equal(["board.toml:4:1: nothing drives a.D: it is wired only to inputs"], board.Warnings);
    }

    [Theory]
    [InlineData("pins.QQ = 'b.D'", "'a' has no pin 'QQ'; did you mean 'Q'?")]
    [InlineData("pins.Q = 'bb.D'", "the board has no part 'bb'; did you mean 'b'?")]
    [InlineData("pins.Q0 = 'cpu.RESTE'", "'cpu' has no pin 'RESTE'; did you mean 'RESET'?")]
    [InlineData("pins.Q0 = 'b.D[4]'", "'D[4]' is outside b.D[3:0]")]
    [InlineData("pins.Q0 = 'b.IRQ0'", "'IRQ0' is outside b.IRQ[3:1]")]
    [InlineData("pins.Q = 'b.IRQ[3:2]'", "a.Q and b.IRQ[3:2] cannot be wired together: their widths are 4 and 2")]
    [InlineData("pins.Q = ['b.D', '!b.D']", "a.Q is wired to b.D both directly and through an inverter")]
    [InlineData("pins.D0 = 2", "a.D[0] must be wired to \"part.PIN\", a net's name or a level from 0 to 1, not 2")]
    [InlineData("pins.D0 = ''", "a.D[0] must be wired to \"part.PIN\", a net's name or a level from 0 to 1, not \"\"")]
    [InlineData("pins.Q0 = 'data[3]'", "'data[3]': a net has no parts; name a whole net, or a part's pins as in \"pic.IR[3]\"")]
    [InlineData("pins.Q = 1", "a.Q is an output, so it cannot be tied to a level")]
    [InlineData("pins = 'Q'", "devices.a.pins must be a table, not \"Q\"")]
    [InlineData("open_drain = 'D'", "a.D is not an output, so it has no drain")]
    [InlineData("waits = 1", "devices.a.waits: a device of type 'node' has no addresses")]
    public void A_fault_in_the_wiring_is_named_with_its_place(string table, string cause) =>
        Assert.Matches($@"^board\.toml:4:\d+: {System.Text.RegularExpressions.Regex.Escape(cause)}$", Boards.Refusal(() => Board(table)));

    private static TestBoard Board(string a, string b = "") =>
        Boards.With($"[devices.a]\ntype = 'node'\n{a}\n[devices.b]\ntype = 'node'\n{b}", typeof(Node));

    [Peripheral("node")]
    internal sealed class Node : Device
    {
        public const uint Idle = 0b1000;

        private readonly bool echo;

        public Node(IDeviceContext context)
        {
            echo = context.Options.Flag("echo", "Whether Q follows D");
            Q = context.Output("Q", 4, initial: echo ? 0 : null);
            D = context.Input("D", 4, Idle, OnChange);
            context.Input("IRQ", 3, firstIndex: 1);
        }

        public IOutput Q { get; }

        public IInput D { get; }

        public List<uint> Seen { get; } = [];

        public uint AtStart { get; private set; }

        public int Resets { get; private set; }

        public override void Start() => AtStart = D.Value;

        public override void Reset() => Resets++;

        private void OnChange()
        {
            Seen.Add(D.Value);
            if (echo)
            {
                Q.Drive(D.Value);
            }
        }
    }
}
