namespace CoSim.Cores.VSeries;

/// <summary>The steps of one routine. They are built when first needed, since most programs use few of them.</summary>
internal sealed class Routine(int key, Behaviour behaviour, TimingTable? timing = null, bool word = true, bool inMemory = false)
{
    private Step[]? steps;
    private Step? entry;

    public Step Entry => entry ??= Steps[0];

    public Step[] Steps => steps ??= behaviour(new Script(key, timing, word, inMemory).Begin()).Build();
}
