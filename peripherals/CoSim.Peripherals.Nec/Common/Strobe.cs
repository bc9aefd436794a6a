namespace CoSim.Peripherals.Nec;

/// <summary>
/// Finds the end of a read or an acknowledge, of which the bus tells a device only the start: the rise of the chip's strobe pin if the
/// board wires it, and otherwise the end of a strobe with no wait states.
/// </summary>
internal sealed class Strobe
{
    private const int Clocks = 2;

    private readonly IDeviceContext context;
    private readonly IInput pin;
    private readonly IAlarm alarm;
    private readonly Action ended;
    private bool active;

    public Strobe(IDeviceContext context, string name, Action ended)
    {
        (this.context, this.ended) = (context, ended);
        pin = context.Input(name, idle: 1, changed: PinChanged);
        alarm = context.Alarm(End);
    }

    public bool Active => active;

    /// <summary>Starts a strobe, after ending the one before if it still runs.</summary>
    public void Begin()
    {
        End();
        active = true;
        if (!pin.Wired)
        {
            alarm.At(context.Clock + Clocks);
        }
    }

    /// <summary>Ends the strobe now, if one runs.</summary>
    public void End()
    {
        if (active)
        {
            active = false;
            ended();
        }
    }

    public void Serialize(StateArchive state)
    {
        state.Version(1);
        state.Field(ref active);
    }

    private void PinChanged()
    {
        if (pin.High)
        {
            End();
        }
    }
}
