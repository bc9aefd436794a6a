using CoSim.Peripherals.Nec;

namespace CoSim.Cores.VSeries;

/// <summary>The system registers, the wait control and the inner wiring of the V40 and the V50.</summary>
internal sealed class V40System(ICoreContext context, BusShape shape) : UnitSystem(context, shape)
{
    private const ushort Opcn = 0xFFFE, Wcy2 = 0xFFF6, Wcy1 = 0xFFF5, Wmb = 0xFFF4;

    private static readonly Dictionary<int, int> Registers = new() { [Opcn] = 0, [Wcy2] = 0x0F, [Wcy1] = 0xFF, [Wmb] = 0x77 };

    private readonly bool wide = shape.DataBytes == 2;

    /// <summary>Whether the pins of DMA channel 3 are RxD and TxD.</summary>
    public bool HasSerialPins => this[Opcn].Bit(1);

    /// <summary>Whether the INTAK pin is TOUT1 or, with the serial pins, SRDY.</summary>
    public bool LacksAcknowledgePin => this[Opcn].Bit(0);

    protected override Dictionary<int, int> OwnRegisters => Registers;

    protected override ushort FirstRegister => Tcks;

    protected override bool Spaced => wide;

    protected override ClockSetting ClockSetting => new(this[Tcks]);

    protected override int RefreshPeriod => 8 * ((this[Rfc] & 31) is var interval and > 3 ? interval + 1 : (this[Rfc] & 31) + 17);

    private bool SerialInterrupts => this[Opcn].Bit(2);

    private bool Counter1Interrupts => this[Opcn].Bit(3);

    public override int WaitsOf(in ChipCycle cycle) => 3 & (cycle.Owner switch
    {
        Owner.Refresh => this[Wcy2],
        Owner.Dma => this[Wcy2] >> 2,
        _ when cycle.IsIo && cycle.OnChip => 0,
        _ when cycle.IsIo || cycle.IsAcknowledge => this[Wcy1] >> 6,
        _ => this[Wcy1] >> (2 * BlockOf(cycle.Address, this[Wmb])),
    });

    public override ChipCycle NextRefresh() => RefreshCycle(Refresh.Take(step: wide ? 2 : 1) & 0x1FF, width: wide ? 2 : 1);

    protected override void Connect()
    {
        Serial.Unit.ReceiveLine = !HasSerialPins || Inputs.Receive;
        Dma.Unit.RequestPins = Inputs.DmaRequests.With(3, !HasSerialPins && Inputs.Receive);
        Icu.AlwaysEdge = true.At(0).With(2, Counter1Interrupts);
        Icu.Inputs = Inputs.Interrupts.With(0, Timer[0].Output)
            .With(1, SerialInterrupts ? Serial.Interrupt : Inputs.Interrupts.Bit(1))
            .With(2, Counter1Interrupts ? Timer[1].Output : Inputs.Interrupts.Bit(2));
    }

    protected override bool Reaches(int output) => output switch
    {
        0 => Icu.Accepts(0),
        1 => (Counter1Interrupts && Icu.Accepts(2)) || (LacksAcknowledgePin && !HasSerialPins && base.Reaches(1)),
        SerialOutput => SerialInterrupts && Serial.ReceiverMayInterrupt && Icu.Accepts(1),
        _ => base.Reaches(output),
    };
}
