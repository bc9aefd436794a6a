namespace CoSim.Cores.S1C88;

internal sealed partial class S1C88Core : IInputMasks
{
    /// <summary>The interrupt that the pins ask for and the masks let through. An NMI that /IMASK holds back stays pending.</summary>
    private Cause Interrupt =>
        inputs.InterruptMask ? Cause.None
        : exceptions.NmiPending ? Cause.Nmi
        : (int)inputs.Irq > regs.SC >> Flag.LevelShift ? inputs.Irq
        : Cause.None;

    public bool IsMasked(string input, int bit) => input == ports.Irq.Name && ports.Irq.FirstIndex + bit <= regs.SC >> Flag.LevelShift;

    /// <summary>What I1 and I0 become, or 0 if they stay.</summary>
    private static byte LevelOf(Cause cause) => (byte)(cause switch { <= Cause.Irq3 => cause, Cause.Nmi => Cause.Irq3, _ => Cause.None });

    /// <summary>Runs as SYNC rises, while the instruction that ends is still the current one.</summary>
    private void SampleExceptions()
    {
        if (exceptions.Raised != Cause.None)
        {
            (exceptions.Accepted, exceptions.Raised) = (exceptions.Raised, Cause.None);
        }
        else if (Interrupt is not Cause.None and var interrupt && !current.HoldsOffInterrupts)
        {
            (exceptions.Accepted, exceptions.NmiPending) = (interrupt, false);
        }
    }

    /// <summary>Runs in place of decoding, so that PC still points to the opcode that was fetched.</summary>
    private void StartException()
    {
        (int sequence, int vectorAddress) = exceptions.Accepted switch
        {
            Cause.Reset => (Sequences.Reset, 0),
            Cause.ZeroDivision => (Sequences.Trap, 2),
            Cause.Nmi => (Sequences.Trap, 4),
            _ => (Sequences.Irq, 0),
        };
        regs.Offset = (ushort)vectorAddress;
        Select(sequence);
    }

    private void TakeNewLevel()
    {
        SetFlags(Flag.I1 | Flag.I0, exceptions.NewLevel << Flag.LevelShift);
        exceptions.NewLevel = 0;
    }
}
