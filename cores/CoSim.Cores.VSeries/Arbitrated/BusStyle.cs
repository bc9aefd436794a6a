namespace CoSim.Cores.VSeries;

/// <summary>What sets one model's <see cref="ArbitratedBus"/> apart from another's.</summary>
internal sealed record BusStyle
{
    public required BusShape Shape { get; init; }

    public required int QueueBytes { get; init; }

    /// <summary>
    /// Whether the CPU's cycles are the V33's T1 and T2, with sizing and a pre-decoder, rather than T1 to T4. DMA and refresh cycles have
    /// four states on every model.
    /// </summary>
    public bool TwoClock { get; init; }

    /// <summary>The idle states after an I/O cycle outside the chip.</summary>
    public int IoRecovery { get; init; }

    /// <summary>The idle states after the first and the second cycle of an interrupt acknowledge.</summary>
    public required (int First, int Second) AcknowledgeRecovery { get; init; }

    /// <summary>From the end of a fetch until its bytes can be taken. The V33's pre-decoder has two of its three.</summary>
    public int DecodeClocks => TwoClock ? 3 : 1;

    public int CycleClocks => TwoClock ? 2 : 4;
}
