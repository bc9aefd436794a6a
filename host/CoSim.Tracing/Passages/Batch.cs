using System.Runtime.CompilerServices;

namespace CoSim.Tracing;

/// <summary>A list whose items are filled in where they lie, and that costs nothing to empty. It is used for each bus cycle.</summary>
internal sealed class Batch<T>
    where T : struct
{
    private T[] items = new T[64];

    public int Count { get; private set; }

    public ReadOnlySpan<T> Items => items.AsSpan(0, Count);

    /// <summary>Adds an item, which has whatever was there before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref T Append()
    {
        if (Count == items.Length)
        {
            Array.Resize(ref items, 2 * Count);
        }

        return ref items[Count++];
    }

    public void Clear() => Count = 0;
}
