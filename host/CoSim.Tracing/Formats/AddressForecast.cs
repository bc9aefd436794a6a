using System.Runtime.CompilerServices;

namespace CoSim.Tracing;

/// <summary>
/// The address that the next stroke is likely to have, for each <see cref="Waveform.Stream"/>. A .cst holds only the difference.
/// </summary>
[InlineArray(3)]
internal struct AddressForecast
{
    private uint first;

    public readonly uint For(Waveform waveform) => this[(int)waveform.Stream];

    public void Note(Waveform waveform, uint address)
    {
        this[(int)waveform.Stream] = address + (uint)waveform.Width;
        this[(int)AddressStream.Idle] = address;
    }
}
