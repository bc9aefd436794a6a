using CoSim.Engine;

namespace CoSim.Conformance;

/// <summary>How one case came out.</summary>
/// <param name="Name">Which case it is, within its file.</param>
/// <param name="State">Whether the final state was right.</param>
/// <param name="Clocks">Whether the timing was right too; null if the case's timing is another chip's, and cannot be compared.</param>
/// <param name="Explain">Says what differed.</param>
internal sealed record CaseResult(string Name, bool State, bool? Clocks, Func<string> Explain)
{
    public bool Passed => State && Clocks != false;
}

/// <summary>A kind of vector file, with the rig that replays it.</summary>
internal interface IVectorFormat
{
    /// <summary>Whether the core has the pins that this format's rig works.</summary>
    bool Fits(CoreDescription core);

    /// <summary>Replays the cases of a file, one by one. Several files may be replayed at once.</summary>
    IEnumerable<CaseResult> Replay(string path, PartCatalog catalog, CoreDescription core, int waits);

    /// <summary>The first format that fits a core.</summary>
    static IVectorFormat For(CoreDescription core) =>
        Array.Find<IVectorFormat>([new SingleStepFormat(), new StateFormat(), new CountedFormat()], format => format.Fits(core))
        ?? throw CoSimException.BadInput($"no vector format fits the pins of '{core.Type.Name}'");
}
