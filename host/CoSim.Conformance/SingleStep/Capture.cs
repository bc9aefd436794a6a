using System.Text.Json.Serialization;

namespace CoSim.Conformance;

/// <summary>One case of a SingleStepTests file: a state, what the chip did on each clock, and the state after.</summary>
internal sealed record Capture(
    CaptureState Initial, CaptureState Final, CaptureRow[] Cycles, string Name = "", int? Idx = null, int[]? Bytes = null)
{
    /// <summary>What every I/O read gets, or with <see cref="Iords"/> what each in turn gets.</summary>
    public ushort? Iord { get; init; }

    public ushort[]? Iords { get; init; }

    /// <summary>The pins that start high: 1 for INT, 2 for NMI, 4 for POLL.</summary>
    public int Pins { get; init; }

    public PinEvent? Evt { get; init; }

    /// <summary>The address of the interrupt handler whose first byte ends the case.</summary>
    public uint? CloseAddr { get; init; }

    /// <summary>
    /// Whether it has the rows of the V20 suite rather than those of the V30 captures. The V20 suite leaves out the row of the next
    /// instruction's first byte, and shows a cycle's status only from its T1.
    /// </summary>
    public bool IsFromV20 => Cycles[^1].Queue != "F" && !Cycles.Any(row => row is { State: "Ti" or "T4", Status: not "PASV" });
}

/// <summary>Registers under Intel's names, memory as pairs of address and value, and the queue. A final state lists changes only.</summary>
internal sealed record CaptureState(Dictionary<string, ushort> Regs, uint[][] Ram, int[]? Queue = null);

/// <summary>A pin that is toggled during a case.</summary>
/// <param name="Pin">0 for INT, 1 for NMI, 2 for POLL.</param>
/// <param name="Trigger">
/// "fpop" to count from the first row; "fetch" to count from two rows after the T1 of the fetch at <paramref name="Addr"/>.
/// </param>
/// <param name="Delay">How many rows later it moves.</param>
/// <param name="Hold">For how many rows, or 0 for all the rest.</param>
/// <param name="Addr">See <paramref name="Trigger"/>.</param>
internal sealed record PinEvent(int Pin, string Trigger, int Delay, int Hold = 0, uint Addr = 0);

/// <summary>One clock, from a rising edge to the next.</summary>
[JsonConverter(typeof(RowConverter))]
internal readonly record struct CaptureRow(uint Bus, string Segment, int Ube, ushort Data, string Status, string State, string Queue)
{
    public override string ToString() => $"{State} {Status} {Segment} {Queue} {Bus:X5} {Ube} {Data:X4}";
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    DefaultBufferSize = 1 << 16)]
[JsonSerializable(typeof(Capture))]
internal sealed partial class CaptureJson : JsonSerializerContext;
