namespace CoSim.Cores.VSeries;

/// <summary>The opcodes that share a row of a timing table. It has no LINQ, which over integers is not compiled ahead of time.</summary>
/// <param name="Keys">The keys of their routines for a register operand. The key for memory is one more.</param>
internal sealed record Form(int[] Keys)
{
    private const int GroupSize = 8;

    public static Form operator |(Form a, Form b) => new([.. a.Keys, .. b.Keys]);

    public static Form Native(params int[] codes) => Of(InstructionSet.NativePage, codes);

    /// <summary>Opcodes that follow a 0F byte.</summary>
    public static Form Extended(params int[] codes) => Of(InstructionSet.ExtendedPage, codes);

    public static Form Of(byte page, params int[] codes) =>
        new(Tabulate(codes.Length * GroupSize, index => OpcodePage.KeyOf(page, codes[index / GroupSize]) + (2 * (index % GroupSize))));

    public static int[] Run(int first, int last) => Tabulate(last - first + 1, index => first + index);

    /// <summary>Of whole groups, only the members that have these numbers in the middle field of the ModRM byte.</summary>
    public Form Members(params int[] numbers) => new(Tabulate(
        Keys.Length / GroupSize * numbers.Length, index => Keys[(index / numbers.Length * GroupSize) + numbers[index % numbers.Length]]));

    private static int[] Tabulate(int count, Func<int, int> valueAt)
    {
        int[] values = new int[count];
        for (int index = 0; index < count; index++)
        {
            values[index] = valueAt(index);
        }

        return values;
    }
}
