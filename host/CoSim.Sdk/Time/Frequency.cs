using System.Globalization;

namespace CoSim.Sdk;

/// <summary>An exact frequency: a ratio of integers, in hertz.</summary>
public readonly record struct Frequency
{
    private const long Highest = 10_000_000_000;

    /// <summary>Makes the frequency of <paramref name="numerator"/> / <paramref name="denominator"/> Hz.</summary>
    public Frequency(long numerator, long denominator = 1)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(numerator);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(denominator);
        long common = numerator;
        for (long rest = denominator; rest != 0;)
        {
            (common, rest) = (rest, common % rest);
        }

        Numerator = numerator / common;
        Denominator = denominator / common;
    }

    /// <summary>The numerator, in lowest terms.</summary>
    public long Numerator { get; }

    /// <summary>The denominator, in lowest terms.</summary>
    public long Denominator { get; }

    /// <summary>Reads text such as <c>8 MHz</c>, <c>32.768kHz</c> or <c>14.31818 MHz / 3</c>, from 1 Hz to 10 GHz.</summary>
    public static bool TryParse(string text, out Frequency frequency)
    {
        frequency = default;
        string[] sides = text.ToUpperInvariant().Split('/', 2, StringSplitOptions.TrimEntries);
        int unit = sides[0] switch { [.., 'K' or 'M' or 'G', 'H', 'Z'] => 3, [.., 'H', 'Z'] => 2, _ => 0 };
        int exponent = unit < 3 ? 0 : 3 * ("KMG".IndexOf(sides[0][^3]) + 1);
        string[] digits = sides[0][..^unit].TrimEnd().Split('.', 2);
        exponent -= digits is [_, var fraction] ? fraction.Length : 0;

        long numerator = Array.Exists(digits, string.IsNullOrEmpty) ? 0 : Scaled(string.Concat(digits), exponent);
        long denominator = Scaled(sides is [_, var divisor] ? divisor : "1", -exponent);
        if (denominator == 0 || numerator < denominator || (numerator - 1) / denominator >= Highest)
        {
            return false;
        }

        frequency = new Frequency(numerator, denominator);
        return true;
    }

    /// <summary>How many whole periods of this frequency pass in <paramref name="periods"/> periods of <paramref name="other"/>.</summary>
    public long PeriodsIn(long periods, Frequency other) =>
        (long)((Int128)periods * Numerator * other.Denominator / ((Int128)Denominator * other.Numerator));

    /// <summary>
    /// The fewest periods of this frequency that last as long as <paramref name="periods"/> periods of <paramref name="other"/>.
    /// </summary>
    public long PeriodsCovering(long periods, Frequency other)
    {
        Int128 divisor = (Int128)Denominator * other.Numerator;
        return (long)((((Int128)periods * Numerator * other.Denominator) + divisor - 1) / divisor);
    }

    /// <summary>Text that <see cref="TryParse"/> reads back.</summary>
    public override string ToString()
    {
        (decimal unit, string name) = Numerator switch { >= 1_000_000 => (1e6m, "MHz"), >= 1_000 => (1e3m, "kHz"), _ => (1m, "Hz") };
        string text = string.Create(CultureInfo.InvariantCulture, $"{Numerator / unit:0.######} {name}");
        return Denominator == 1 ? text : $"{text} / {Denominator}";
    }

    /// <summary>The number that some digits make with zeros after them, or 0 if they are not digits or it is too large.</summary>
    private static long Scaled(string digits, int zeros) =>
        !long.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out long number) || number == 0 ? 0
        : zeros > 0 ? Scaled(digits + "0", zeros - 1)
        : number;
}
