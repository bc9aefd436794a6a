using CoSim.Engine;

namespace CoSim.Conformance;

/// <summary>SingleStepTests files, for a core that has the V30's registers and other pins. Only the final state is compared.</summary>
internal sealed class StateFormat : IVectorFormat
{
    public bool Fits(CoreDescription core) => core.Sample.Registers.Any(register => register.IsNamed("flags"));

    public IEnumerable<CaseResult> Replay(string path, PartCatalog catalog, CoreDescription core, int waits)
    {
        using var rig = new StateRig(catalog, core.Type.Name);
        foreach (var (name, capture) in SingleStepFormat.Cases(path, rig.HasRegister))
        {
            yield return rig.Replay(name, capture);
        }
    }
}
