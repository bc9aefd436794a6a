namespace CoSim.Tracing;

/// <summary>The address that the next stroke is likely to have. A .cst holds only the difference.</summary>
internal struct AddressForecast
{
    private uint code, data, latest;

    public readonly uint For(Waveform waveform) => waveform.Cycle switch
    {
        null => latest,
        { Kind: CycleKind.Fetch or CycleKind.Internal } => code,
        _ => data,
    };

    public void Note(Waveform waveform, uint address)
    {
        latest = address;
        if (waveform.Cycle is { Kind: CycleKind.Fetch or CycleKind.Internal } fetch)
        {
            code = address + (uint)fetch.Width;
        }
        else if (waveform.Cycle is { } operand)
        {
            data = address + (uint)operand.Width;
        }
    }
}
