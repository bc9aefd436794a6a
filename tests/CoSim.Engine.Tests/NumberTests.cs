namespace CoSim.Engine.Tests;

public class NumberTests
{
    [Theory]
    [InlineData("8 MHz", 8_000_000, 1)]
    [InlineData(" 32.768khz ", 32_768, 1)]
    [InlineData("14.31818 MHz / 3", 14_318_180, 3)]
    [InlineData("12 MHZ/8", 1_500_000, 1)]
    [InlineData("1.5", 3, 2)]
    [InlineData("1.000000001 Hz", 1_000_000_001, 1_000_000_000)]
    [InlineData("10 GHz", 10_000_000_000, 1)]
    [InlineData("30 GHz / 3", 10_000_000_000, 1)]
    public void A_frequency_is_read_exactly_and_written_so_that_it_reads_back(string text, long numerator, long denominator)
    {
        Assert.True(Frequency.TryParse(text, out var frequency));
        Assert.Equal((numerator, denominator), (frequency.Numerator, frequency.Denominator));
        Assert.True(Frequency.TryParse($"{frequency}", out var again));
        Assert.Equal(frequency, again);
    }

    [Fact]
    public void Other_text_is_not_a_frequency() => Assert.All(
        "|MHz|8 M|8. MHz|.5 MHz|4,77 MHz|1.2.3|-8|0|0.5 Hz|10.000000001 GHz|8 MHz / 0|8 MHz /|8 / 2 / 2|8 THz|99999999999 GHz".Split('|'),
        text => Assert.False(Frequency.TryParse(text, out _)));

    [Theory]
    [InlineData("1_000", 1000)]
    [InlineData(" 0xf_00B", 0xF00B)]
    [InlineData("0FFh", 0xFF)]
    [InlineData("64k", 0x10000)]
    [InlineData("2 KB", 0x800)]
    [InlineData("1 MiB", 0x100000)]
    public void An_integer_is_read_as_hardware_people_write_it(string text, long number) => Assert.Equal(number, NumberText.Read(text));

    [Fact]
    public void Other_text_is_not_an_integer() => Assert.All(
        "|0x|h|K|FF|-1|+1|1.5K|1 000|0x10K|1KK|1B|1iB|0x1000000000000000|1000000000000".Split('|'),
        text => Assert.Null(NumberText.Read(text)));

    [Fact]
    public void A_choice_is_spelt_with_hyphens_between_its_words()
    {
        var options = new BoardOptions(BoardParser.Parse("kind = 'io-port'", "board.toml"));
        Assert.Equal(Sample.IOPort, options.Choice("kind", "", Sample.Plain));
        Assert.Equal(["plain", "io-port", "upd71071", "v20-mode"], options.Asked[0].Choices);
    }

    private enum Sample
    {
        Plain,
        IOPort,
        Upd71071,
        V20Mode,
    }
}
