using System.Diagnostics;
using CoSim.Client;
using CoSim.Tests.Support;
using CoSim.V1;
using WhenBehind = CoSim.V1.ObserveRequest.Types.WhenBehind;

namespace CoSim.Benchmarks;

/// <summary>The peak memory of <c>cosim serve</c> over a usual run and one ten times as long, with an observer that never reads.</summary>
internal sealed class ObserverReport : IReport
{
    private const ulong UsualClocks = 10_000_000;

    public string Name => "observer";

    public void Run()
    {
        using var scratch = new Scratch();
        scratch.Write("rom.bin", Tool.Nasm("next: inc ax\nmov [0x200], ax\njmp next\ntimes 0xF0 - ($ - $$) nop\njmp 0xFFF0:next"));
        scratch.Write("board.toml", """
            cpu = { type = "v20" }
            devices.ram = { type = "ram", memory = { base = 0, size = 0x10000 } }
            devices.rom = { type = "rom", memory = { base = 0xFFF00, size = 0x100 }, image = "rom.bin" }
            """);
        Console.WriteLine("A stalled observer of every cycle and of AD and ASTB, which reads only when the run is over.");
        Console.WriteLine("     clocks  peak MB  ratio  events sent  events in gaps");
        long? usualPeak = null;
        foreach (ulong clocks in (ulong[])[UsualClocks, 10 * UsualClocks])
        {
            var (peak, sent, missed) = Measure(scratch, clocks).GetAwaiter().GetResult();
            usualPeak ??= peak;
            Console.WriteLine($"{clocks,11:N0}{peak / 1e6,9:0.0}{(double)peak / usualPeak,7:0.00}{sent,13:N0}{missed,16:N0}");
        }
    }

    private static async Task<(long PeakBytes, int Sent, long Missed)> Measure(Scratch scratch, ulong clocks)
    {
        using Process host = Tool.Start(scratch.Folder, "dotnet", Tool.CosimPath, "serve", "board.toml");
        string address = (await host.StandardError.ReadLineAsync())!["listening on ".Length..];
        using var channel = CoSimChannel.For(address);
        using var observerChannel = CoSimChannel.For(address);
        var client = new BoardClient(channel);
        using var observation = await new BoardClient(observerChannel).ObserveAsync(
            new() { WhenBehind = WhenBehind.Skip, Cycles = { new CycleFilter() }, Pins = { "cpu.AD", "cpu.ASTB" } });

        await client.StepAsync(StepRequest.Types.Unit.Clock, clocks);
        host.Refresh();
        long peak = host.PeakWorkingSet64;

        var reading = observation.ToListAsync().AsTask();
        await client.EndAsync();
        var events = await reading;
        await host.WaitForExitAsync();
        return (peak, events.Count(next => next.Cycle is not null || next.Pins is not null),
            events.Sum(next => next.Gap is { } gap ? (long)(gap.Cycles + gap.PinChanges) : 0));
    }
}
