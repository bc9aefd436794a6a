namespace CoSim.Cores.VSeries;

/// <summary>NEC's names for the bus states, as traces show them.</summary>
internal static class StateNames
{
    private static readonly string[] Names = Enum.GetNames<TState>();

    public static string Name(this TState state) => Names[(int)state];
}
