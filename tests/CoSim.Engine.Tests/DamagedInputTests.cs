using System.Text;
using CsCheck;

namespace CoSim.Engine.Tests;

public class DamagedInputTests
{
    private const string Board = """
        version = 1
        [cpu]
        type = "none"
        clock = "14.31818 MHz / 3"
        [devices.ram]
        type = "ram"
        memory = { base = "1000h", size = "4K" }
        mirror = 0x400
        lane = "low"
        [devices.a]
        type = "node"
        open_drain = ["Q0"]
        pins = { "Q[2:1]" = "!a.IRQ[3:2]", D = 5, Q0 = ["net", "cpu.RESET"] }
        [devices.console]
        type = 'console'
        io.base = 0xE8
        waits = 2
        """;

    private static readonly PartCatalog Catalog = CatalogWithNode();

    /// <summary>A place in a text, how many bytes to take out there, and what to put in.</summary>
    private static readonly Gen<(int At, int Cut, byte[] Put)> Edit = Gen.Select(
        Gen.Int[0, 9999],
        Gen.Int[0, 3],
        Gen.Frequency((6, Gen.Char["0123456789AFSx:.,=-+!#[]{}\"'\\ \n"].Select(character => (byte)character)), (1, Gen.Byte)).Array[0, 2]);

    [Fact]
    public void A_damaged_board_builds_or_gets_one_line_that_names_it() => Seeded.Check(Edit.Array[1, 3], 3000, edits =>
    {
        string text = UserFile.Decode(edits.Aggregate(Encoding.UTF8.GetBytes(Board), Apply));
        if (Record.Exception(() => MachineBuilder.Build(BoardParser.Parse(text, "board.toml"), Catalog, RunIo.None)) is { } error)
        {
            Assert.True(error is CoSimException { Status: ExitStatus.BadInput }, $"{text}\n{error}");
            Assert.Matches(@"^board\.toml(:\d+:\d+)?: \P{Cc}+\z", error.Message);
        }
    });

    [Theory]
    [InlineData("a.hex", ":02000004000FEB\n:030004001122AB1B\n:0100010033CB\n:00000001FF\n")]
    [InlineData("a.s28", "S0030000FC\nS2070F00041122AB07\nS104000133C7\nS5030002FA\nS9030000FC\n")]
    public void A_damaged_image_is_read_or_named_in_one_line(string name, string text) => Seeded.Check(Edit.Array[1, 3], 3000, edits =>
    {
        if (Record.Exception(() => Read(name, edits.Aggregate(Encoding.ASCII.GetBytes(text), Apply))) is { } error)
        {
            Assert.Matches($@"^{name}:\d+:\d+: \P{{Cc}}+\z", Assert.IsType<CoSimException>(error).Message);
        }
    });

    [Fact]
    public void One_wrong_digit_or_a_cut_never_gives_other_data() =>
        Seeded.Check(Gen.Select(Gen.Byte.Array[1, 40], Gen.Bool, Gen.Int[0, 9999], Gen.Char["0123456789ABCDEF"]), 2000, sample =>
        {
            var (data, hex, at, digit) = sample;
            var (name, text) = hex ? ("a.hex", AsHex(data)) : ("a.s19", AsSrec(data));
            var whole = Read(name, Encoding.ASCII.GetBytes(text));
            Assert.Equal(data.Select((value, index) => (0x100L + index, value)), whole);

            // No checksum covers the type of an S-record, so only the digits after it are changed.
            at %= text.Length;
            string changed = at > 0 && text[at - 1] == 'S' ? text : text[..at] + digit + text[(at + 1)..];
            foreach (string damaged in new[] { changed, text[..Math.Max(1, at)] })
            {
                (long, byte)[] read = [];
                var error = Record.Exception(() => read = Read(name, Encoding.ASCII.GetBytes(damaged)));
                Assert.True(error is CoSimException || read.SequenceEqual(whole));
            }
        });

    private static byte[] Apply(byte[] bytes, (int At, int Cut, byte[] Put) edit)
    {
        int at = edit.At % bytes.Length;
        return [.. bytes[..at], .. edit.Put, .. bytes[Math.Min(bytes.Length, at + edit.Cut)..]];
    }

    private static (long, byte)[] Read(string name, byte[] content) => [.. ImageFile.Read(name, content, ImageFormat.Auto, _ => { })
        .SelectMany(chunk => chunk.Bytes.ToArray().Select((value, index) => (chunk.Address + index, value)))];

    private static string AsHex(byte[] data) =>
        string.Concat(data.Chunk(16).Select((row, index) => Line(":", [(byte)row.Length, 1, (byte)(16 * index), 0, .. row], 0)))
        + ":00000001FF\n";

    private static string AsSrec(byte[] data) => "S0030000FC\n"
        + string.Concat(data.Chunk(16).Select((row, index) => Line("S1", [(byte)(row.Length + 3), 1, (byte)(16 * index), .. row], 0xFF)))
        + "S9030000FC\n";

    private static string Line(string start, byte[] bytes, int sum) =>
        $"{start}{Convert.ToHexString(bytes)}{(byte)(sum - bytes.Sum(value => value)):X2}\n";

    private static PartCatalog CatalogWithNode()
    {
        var catalog = PartCatalog.Load([]);
        catalog.Add([typeof(WiringTests.Node)], "test");
        return catalog;
    }
}
