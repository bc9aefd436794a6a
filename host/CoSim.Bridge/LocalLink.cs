using System.Diagnostics.CodeAnalysis;
using CoSim.Server;

namespace CoSim.Bridge;

/// <summary>A machine in the simulator's own process.</summary>
[SuppressMessage("Design", "CA1001", Justification = "End releases all that it holds.")]
internal sealed class LocalLink : ILink
{
    private readonly HostedMachine hosted;
    private readonly Machine machine;
    private readonly LinkedBoard board;
    private readonly ulong[] driven;
    private readonly CoSimServer? server;
    private readonly FlightRecorder? recorder;

    public LocalLink(
        HdlModule chip, IReadOnlyList<AttachmentRequest> attachments, LinkPlan plan, List<byte> printed, Func<bool> interrupted)
    {
        hosted = new HostedMachine(new Session(plan.Run!, new RunIo(Stream.Null, Messages.Warning))) { Interrupted = interrupted };
        machine = hosted.Machine;
        LinkedBoard.CheckModule(machine, chip.Name);
        chip.CheckLayout(HdlModule.Checksum(machine.Pinout));
        board = new LinkedBoard(machine, attachments);
        driven = new ulong[board.Words];
        machine.Shared.Printed = printed;
        recorder = plan.Recorder is null ? null : new FlightRecorder(plan.Recorder);
        server = plan.Listen is null ? null : new CoSimServer(hosted, plan.Listen.Load() with { Clocked = true });
        lock (hosted.Gate)
        {
            hosted.AdmitSimulator();
            hosted.Start();
            board.Read(driven);
        }

        server?.Announce();
    }

    public ReadOnlySpan<ulong> Driven => driven;

    public bool Step(ReadOnlySpan<ulong> sampled)
    {
        if (server is null)
        {
            return TakeEdge(sampled);
        }

        lock (hosted.Gate)
        {
            hosted.Pace();
            return machine.Result is null && TakeEdge(sampled);
        }
    }

    public Verdict End(ExitStatus status, string reason)
    {
        var result = hosted.End(status, reason);
        server?.Dispose();
        recorder?.Dispose();
        return new Verdict(result.Status, result.Status.IsError() ? result.Reason : hosted.Session.Summary);
    }

    private bool TakeEdge(ReadOnlySpan<ulong> sampled)
    {
        board.Step(sampled);
        board.Read(driven);
        recorder?.Record(machine);
        if (machine.Edge % LinkedBoard.FlushEdges == 0 && machine.Result is null)
        {
            hosted.Session.Flush();
        }

        return machine.Result is null;
    }
}
