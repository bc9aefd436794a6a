using System.Globalization;

namespace CoSim;

/// <summary>Integers as hardware people write them: <c>0xF0000</c>, <c>F0000h</c>, <c>64K</c>, <c>1 MiB</c>.</summary>
internal static class NumberText
{
    private const int HexDigits = 15, DecimalDigits = 12;

    public static long? Read(object value) => value switch
    {
        long number => number,
        string text => Parse(text.Replace("_", "").Trim().ToUpperInvariant()),
        _ => null,
    };

    public static string Show(long number) => number < 256 ? $"{number}" : $"0x{number:X}";

    private static long? Parse(string text) => text switch
    {
        ['0', 'X', .. var digits] => Digits(digits, NumberStyles.AllowHexSpecifier, HexDigits),
        [.. var digits, 'H'] => Digits(digits, NumberStyles.AllowHexSpecifier, HexDigits),
        [.., 'K' or 'M', 'I', 'B'] => Parse(text[..^2]),
        [.., 'K' or 'M', 'B'] => Parse(text[..^1]),
        [.. var digits, 'K'] => Digits(digits.TrimEnd(), NumberStyles.None, DecimalDigits) << 10,
        [.. var digits, 'M'] => Digits(digits.TrimEnd(), NumberStyles.None, DecimalDigits) << 20,
        _ => Digits(text, NumberStyles.None, DecimalDigits),
    };

    private static long? Digits(string digits, NumberStyles style, int most) =>
        digits.Length <= most && long.TryParse(digits, style, CultureInfo.InvariantCulture, out long number) ? number : null;
}
