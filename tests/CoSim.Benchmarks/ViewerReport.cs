using CoSim.Tests.Support;

namespace CoSim.Benchmarks;

/// <summary>How long the viewer's frames take while it pans through a long trace, beside those of a short one.</summary>
internal sealed class ViewerReport : IReport
{
    // A frame takes at least a sixtieth of a second. The figure is the median of fifteen.
    private const string Pan = """
        (async span => {
          const times = [];
          for (let step = 0; step < 15; step++) {
            const start = performance.now();
            v.show((v.trace.end - span) * step / 15, span);
            await new Promise(requestAnimationFrame);
            times.push(performance.now() - start);
          }
          return times.sort((one, other) => one - other)[7].toFixed(0);
        })
        """;

    private static readonly int[] Spans = [100, 1000, 10_000, 100_000, 1_000_000];

    public string Name => "viewer";

    public void Run()
    {
        using var scratch = new Scratch();
        using var page = new Browser();
        scratch.Write("rom.bin", Tool.Nasm(CaptureReport.Firmware));
        scratch.Write("board.toml", CaptureReport.BoardOf("v20"));
        Console.WriteLine($"{"ms a frame, with clocks in sight",-34}{string.Concat(Spans.Select(span => $"{span,11:N0}"))}");
        foreach (int clocks in (int[])[10_000, 1_000_000])
        {
            Tool.Cosim(scratch.Folder, "run", "board.toml", "--clocks", $"{clocks}", "--trace", $"{clocks}.html").Expect();
            page.Open(scratch[$"{clocks}.html"]);
            var frames = Spans.TakeWhile(span => span <= clocks).Select(span => $"{page.Value($"{Pan}({2 * span})"),11}");
            Console.WriteLine($"{$"a trace of {clocks:N0}",-34}{string.Concat(frames)}");
        }
    }
}
