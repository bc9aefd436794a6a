using CsCheck;

namespace CoSim.Tests.Support;

internal static class Seeded
{
    /// <summary>Checks the same samples on every run. The seed of CsCheck's own <c>Sample</c> fixes only the first.</summary>
    public static void Check<T>(Gen<T> samples, int count, Action<T> check)
    {
        var random = new PCG(1, 2026);
        for (int index = 0; index < count; index++)
        {
            check(samples.Generate(random, null, out _));
        }
    }
}
