namespace CoSim.Peripherals.Generic;

[Peripheral("generic-intc", "An interrupt controller for the S1C88: eight inputs, each with a level from 1 to 3 and a vector address.")]
internal sealed class GenericInterruptController : RegisterDevice, IInterruptSource, IInputMasks
{
    private const int Inputs = 8, None = -1;
    private const string RequestsName = "REQ";

    private readonly DeviceRegister latched, enable, edge, vector, lowLevels, highLevels;
    private readonly IInput requests, acknowledge;
    private readonly IOutput interrupts;
    private byte seen;

    /// <summary>The input whose vector is given. It stays when its request goes, since the CPU may already have taken that.</summary>
    private int chosen = None;

    public GenericInterruptController(IDeviceContext context)
        : base(context)
    {
        requests = context.Input(RequestsName, Inputs, changed: Update);
        acknowledge = context.Input("IACK_N", idle: 1, changed: Update);
        interrupts = context.Output("IRQ_N", 3, initial: 0b111, firstIndex: 1);
        latched = Define(0, "PENDING", writable: 0, clearedByOne: 0xFF, value: () => Pending, written: _ => Update());
        enable = Define(1, "ENABLE", written: _ => Update());
        edge = Define(2, "EDGE", written: _ => Update());
        vector = Define(3, "VECTOR", reset: 0x06, writable: 0xFE);
        lowLevels = Define(4, "LEVEL_L", reset: 0x55, written: _ => Update());
        highLevels = Define(5, "LEVEL_H", reset: 0x55, written: _ => Update());
        Define(6, "RAISE", writable: 0, value: () => (byte)requests.Value, written: Raise);
    }

    private byte Pending => (byte)(latched.Value | (requests.Value & ~edge.Value));

    public override void Reset()
    {
        base.Reset();
        chosen = None;
        Update();
    }

    public byte? Acknowledge(bool readsVector)
    {
        if (!readsVector || chosen == None)
        {
            return null;
        }

        byte address = (byte)(vector.Value + (2 * chosen));
        latched[chosen] = false;
        chosen = None;
        Update();
        return address;
    }

    public bool IsMasked(string input, int bit) => input == RequestsName && LevelOf(bit) == 0;

    public override void Serialize(StateArchive state)
    {
        state.Version(1);
        base.Serialize(state);
        state.Field(ref seen);
        state.Field(ref chosen);
    }

    /// <summary>The level at which an input interrupts, or 0 if it does not.</summary>
    private int LevelOf(int input) => enable[input] ? (((highLevels.Value << 8) | lowLevels.Value) >> (2 * input)) & 3 : 0;

    private void Raise(byte inputs)
    {
        latched.Value |= inputs;
        Update();
    }

    private void Update()
    {
        latched.Value |= (byte)(requests.Value & ~seen & edge.Value);
        seen = (byte)requests.Value;

        int pending = Pending, highest = 0, lines = 0;
        for (int input = 0; input < Inputs; input++)
        {
            int level = ((pending >> input) & 1) * LevelOf(input);
            lines |= 1 << level;
            if (level > highest)
            {
                (highest, chosen) = (level, acknowledge.High || chosen == None ? input : chosen);
            }
        }

        interrupts.Drive(~(uint)lines >> 1);
    }
}
