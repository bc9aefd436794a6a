namespace CoSim.Tracing;

/// <summary>The address that the next stroke is likely to have. A .cst holds only the difference.</summary>
internal struct AddressForecast
{
    private uint code, data, latest;

    public readonly uint For(Waveform waveform) => waveform.Cycle switch
    {
        null => latest,
        { Kind: CycleKind.Read or CycleKind.Write } => data,
        _ => code,
    };

    public void Note(Waveform waveform, uint address)
    {
        latest = address;
        if (waveform.Cycle is { Kind: CycleKind.Read or CycleKind.Write } operand)
        {
            data = address + (uint)operand.Width;
        }
        else if (waveform.Cycle is { } other)
        {
            code = address + (uint)other.Width;
        }
    }
}
