namespace CoSim.Sdk;

/// <summary>
/// A <see cref="Core"/> implements this so that traces and testbenches can have its pins without stopping it at every edge. A passage is a
/// run of edges in which the inputs stay as they are and the core reaches only plain memory. The core reports it as strokes: each a whole
/// bus cycle or some idle time, given as a waveform with an address and data. The result must be that of taking the edges one by one.
/// </summary>
/// <remarks>
/// The host may undo a passage with <see cref="Core.Serialize"/>. So within one, the core calls nothing of its context but
/// <see cref="ICoreContext.InstructionStarted"/> and <see cref="IPartContext.Warn"/>.
/// </remarks>
public interface IPassageCore
{
    /// <summary>Whether the coming edge may be the first of a stroke. The host asks often, so this must be quick.</summary>
    bool CanPass { get; }

    /// <summary>Whether no passage changes the levels that the chip drives on a port. A board may wire those and still have them.</summary>
    bool IsSteady(Port port);

    /// <summary>
    /// Takes whole strokes, for as long as they fit within the limit of <see cref="ICoreContext.Time"/>. It may take none. It stops on the
    /// edge where <see cref="Core.Asleep"/> becomes true.
    /// </summary>
    void Pass(IPassage passage);

    /// <summary>Describes the waveform that has a key. The host keeps the answer, so it must depend on nothing but the key.</summary>
    void Draw(UInt128 key, IWaveform waveform);
}

/// <summary>Takes the strokes of a passage, in their order.</summary>
public interface IPassage
{
    /// <summary>The most wait states that a stroke has.</summary>
    const int WaitLimit = 7;

    /// <summary>
    /// The plain memory around an address, for a kind of cycle, or none. The answer holds until <see cref="IPassageCore.Pass"/> returns.
    /// It may be the host's guess at what a testbench will answer.
    /// </summary>
    PlainMemory MemoryAt(CycleKind kind, uint address);

    /// <summary>Adds a stroke.</summary>
    /// <param name="key">The core's own number for its waveform.</param>
    /// <param name="address">The address of its cycle, or what is left on the address pins.</param>
    /// <param name="data">The levels of the data pins, all lanes included.</param>
    /// <param name="times">How often it comes in a row. That is 1 for a cycle.</param>
    void Add(UInt128 key, uint address, uint data, int times = 1);
}

/// <summary>Takes the half clocks of a waveform, in their order.</summary>
public interface IWaveform
{
    /// <summary>Adds a half clock, with what <see cref="Core.BusState"/> and <see cref="Core.Outputs"/> would give in it.</summary>
    void Add(string busState, in Pins pins);

    /// <summary>
    /// Says that in the latest half clock, the pins of a port that are ones in <paramref name="mask"/> show the stroke's address, each the
    /// bit of its own number. Address ports must follow one another in the pinout, lowest first.
    /// </summary>
    void ShowAddress(Port port, uint mask = uint.MaxValue);

    /// <summary>The same for the stroke's data on the port with the role <see cref="PortRole.Data"/>, whoever drives it.</summary>
    void ShowData(uint mask = uint.MaxValue);

    /// <summary>
    /// Says that the stroke is a bus cycle, which begins on its first edge, and ends on the edge that starts the latest half clock.
    /// </summary>
    void EndCycle(CycleKind kind, int width, int waits);
}
