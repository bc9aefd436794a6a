using System.Diagnostics;
using CoSim.Engine;

namespace CoSim.Benchmarks;

/// <summary>An untraced S1C88 beside the V20 on its loop. They take turns in short slices, and each figure is its best slice.</summary>
internal sealed class S1C88Speed : IReport
{
    private const int Slices = 1000, ClocksPerSlice = 200_000;

    private const string Board = """
        cpu.type = "s1c88"
        devices.code = { type = "ram", memory = { base = 0, size = "8K" } }
        devices.data = { type = "ram", memory = { base = 0x2000, size = "56K" } }
        """;

    /// <summary>The V20's loop, instruction for instruction.</summary>
    private const string Loop = """
                ld ix,#2100H
                ld iy,#2102H
        .work:  ld ba,[ix]
                add ba,hl
                ld [iy],ba
                push ba
                pop hl
                jrs .work
        """;

    /// <summary>Short instructions, and a call for each byte.</summary>
    private const string Copy = """
        .again: ld ix,#2000H
                ld iy,#3000H
        .copy:  ld a,[ix]
                add a,#3
                ld [iy],a
                inc ix
                inc iy
                cars .leaf
                djr nz,.copy
                jrs .again
        .leaf:  ret
        """;

    /// <summary>A CRC-16 whose branches follow no short pattern, as it reads what it has written.</summary>
    public const string Checksum = """
                ld hl,#0FFFFH
        .again: ld ix,#2000H
        .byte:  ld a,h
                xor a,[ix]
                ld h,a
                ld b,#8
        .bit:   add hl,hl
                jrs nc,.next
                xor h,#10H
                xor l,#21H
        .next:  djr nz,.bit
                ld [ix],l
                inc ix
                cp ix,#3000H
                jrs nz,.byte
                jrs .again
        """;

    public string Name => "s1c88";

    public void Run()
    {
        using var v20 = Workloads.Board(Workloads.Loop());
        Console.WriteLine($"{"million clocks a second",-26}{"S1C88",8}{"V20",8}{"ratio",8}{"bytes allocated",18}");
        foreach (var (name, program) in new[] { ("loop", Loop), ("copy", Copy), ("checksum", Checksum) })
        {
            using var machine = Build(program);
            var slices = Enumerable.Range(0, 2 * Slices).Select(_ => (Ours: Slice(machine), V20: Slice(v20))).ToArray()[Slices..];
            double ours = slices.Max(slice => slice.Ours.Rate), theirs = slices.Max(slice => slice.V20.Rate);
            long bytes = slices.Sum(slice => slice.Ours.Bytes);
            Console.WriteLine($"{name,-26}{ours / 1e6,8:F0}{theirs / 1e6,8:F0}{ours / theirs,8:F2}{bytes,18}");
        }
    }

    public static string SourceOf(string program) => $"dw start\norg 100H\nstart: ld sp,#0\n{program}";

    private static Machine Build(string program)
    {
        var machine = MachineBuilder.Build(BoardParser.Parse(Board, "board.toml"), PartCatalog.Load([]), RunIo.None);
        var code = (BusDevice)machine.Devices[0].Device;
        foreach (var line in ((IAssembler)machine.Cpu.Core).Assemble(SourceOf(program)))
        {
            foreach (var (index, value) in line.Bytes.ToArray().Index())
            {
                code.Poke(line.Address + (uint)index, value);
            }
        }

        machine.Start();
        return machine;
    }

    private static (double Rate, long Bytes) Slice(Machine machine)
    {
        long bytes = GC.GetAllocatedBytesForCurrentThread(), start = Stopwatch.GetTimestamp();
        machine.Run(machine.Edge + (2 * ClocksPerSlice));
        return machine.Result is { } result
            ? throw new InvalidOperationException($"the run ended: {result.Reason}")
            : (ClocksPerSlice / Stopwatch.GetElapsedTime(start).TotalSeconds, GC.GetAllocatedBytesForCurrentThread() - bytes);
    }
}
