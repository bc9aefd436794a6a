namespace CoSim.Cores.S1C88.Tests;

public sealed class ConformanceTests : IDisposable
{
    /// <summary>LD [HL],A at 0100H, which stores 5 at 012000H.</summary>
    private const string Store = """
        {"name":"store","initial":{"regs":{"a":5,"h":32,"l":0,"ep":1,"pc":256},"ram":[[256,104],[257,254]]},
        "final":{"regs":{"a":5,"pc":257},"ram":[[73728,5]],"status":"run"},"cycles":2,"rtl_bus":[["w",73728,5],["f",257,254]]}
        """;

    private readonly Scratch scratch = new();

    [SkippableTheory]
    [InlineData("agreed.jsonl.gz", "0", 17379, "in 16340 of 16340 cases")]
    [InlineData("manual-decided.jsonl.gz", "0", 792, "")]
    [InlineData("manual-decided.jsonl.gz", "2", 792, "")]
    public void Every_vector_has_the_right_state_and_clocks(string file, string waits, int cases, string order)
    {
        var outcome = Conform("--waits", waits, Repo.Shared("vectors", "s1c88", file)).Expect();
        Assert.Equal($$"""{"cases":{{cases}},"state":{{cases}},"clocks":{{cases}}}""", outcome.Output.Trim());
        Assert.Equal(order, outcome.Errors.Split("agrees with rtl_bus ")[^1].Trim());
    }

    [Fact]
    public void Each_way_of_spoiling_a_case_is_noticed()
    {
        string[] wrongState =
        [
            Store.Replace("\"a\":5,\"pc\"", "\"a\":6,\"pc\""),
            Store.Replace("[[73728,5]]", "[[73728,6]]"),
            Store.Replace("[[73728,5]]", "[]"),
            Store.Replace("\"run\"", "\"halt\""),
            Store.Replace("[256,104]", "[256,254]"),
        ];
        string[] cases = [.. wrongState, Store.Replace("\"cycles\":2", "\"cycles\":3"), Store.Replace("\"w\"", "\"r\""), Store];
        var outcome = Conform(scratch.Write("cases.jsonl", string.Join('\n', cases))).Expect(1);
        Assert.Equal("""{"cases":8,"state":3,"clocks":2}""", outcome.Output.Trim());
        Assert.Contains("agrees with rtl_bus in 6 of 8 cases", outcome.Errors);
        Assert.Contains(
            "case 1 (store)\n  a is 05, and should be 06 (it was 05)\n  2 cycles ran, and 2 should: w 012000 05, f 000101 FE",
            Tool.Cosim(scratch.Folder, "conform", "--cpu", "s1c88", "cases.jsonl").Expect(1).Output);
    }

    [Theory]
    [InlineData("\"ep\":1", "\"ax\":1", "the CPU has no register 'ax'")]
    [InlineData("\"ep\":1", "\"ep\":256", "'ep' has 8 bits, and cannot be 256")]
    [InlineData("[256,104]", "[256]", "ram must be pairs")]
    public void A_case_that_makes_no_sense_is_bad_input(string text, string replacement, string message) => Assert.Contains(
        $"cases.jsonl: case 1 (store): {message}",
        Conform(scratch.Write("cases.jsonl", Store.Replace(text, replacement))).Expect(2).Errors);

    public void Dispose() => scratch.Dispose();

    private Outcome Conform(params string[] arguments) => Tool.Cosim(scratch.Folder, ["conform", "--cpu", "s1c88", "--json", .. arguments]);
}
