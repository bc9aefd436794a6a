namespace CoSim.Conformance;

/// <summary>Memory as vector files list it: pairs of an address and a byte.</summary>
internal static class VectorMemory
{
    /// <summary>Of two pairs with one address, the later counts.</summary>
    public static Dictionary<uint, byte> Of(IEnumerable<uint[]> pairs)
    {
        Dictionary<uint, byte> memory = [];
        foreach (uint[] pair in pairs)
        {
            memory[pair[0]] = (byte)pair[1];
        }

        return memory;
    }
}
