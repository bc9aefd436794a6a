namespace CoSim.Cores.VSeries;

internal static class CycleKindExtensions
{
    public static bool Writes(this CycleKind kind) => kind is CycleKind.Write or CycleKind.IoWrite;

    public static bool IsIo(this CycleKind kind) => kind is CycleKind.IoRead or CycleKind.IoWrite;
}
