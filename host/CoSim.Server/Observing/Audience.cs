using System.Diagnostics;
using Grpc.Core;

namespace CoSim.Server;

/// <summary>A machine's observers. It is used under the gate.</summary>
internal sealed class Audience(Machine machine)
{
    private static readonly TimeSpan NoticeAfter = TimeSpan.FromSeconds(5);

    private readonly List<Subscription> members = [];
    private long? waitingSince;
    private bool noticed;

    public bool IsEmpty => members.Count == 0;

    public void Add(Subscription member)
    {
        if (members.Count == ServerLimits.Observers)
        {
            throw Wire.Error(StatusCode.ResourceExhausted, $"this server has its limit of {ServerLimits.Observers} observers");
        }

        members.Add(member);
        machine.Traces.Add(member);
    }

    public void Remove(Subscription member)
    {
        members.Remove(member);
        machine.Traces.Remove(member);
    }

    /// <summary>Whether the machine must wait for an observer that is behind.</summary>
    public bool HoldsRun() => Waiting(members.Exists(static member => member is { SlowsRun: true, IsFull: true }));

    /// <summary>Whether the server must stay for an observer that has yet to get the end.</summary>
    public bool HoldsExit() => Waiting(members.Exists(static member => member.SlowsRun));

    public void OnRestore() => members.ForEach(member => member.OnRestore());

    public void OnEnd(RunResult result, Session session) => members.ForEach(member => member.OnEnd(Wire.Ending(result, session)));

    /// <summary>Tells the user once why nothing happens.</summary>
    private bool Waiting(bool waiting)
    {
        waitingSince = waiting ? waitingSince ?? Stopwatch.GetTimestamp() : null;
        if (waitingSince is { } since && !noticed && Stopwatch.GetElapsedTime(since) >= NoticeAfter)
        {
            noticed = true;
            Messages.Note($"waiting at clock {machine.Clocks - 1} for an observer that asked to miss nothing, and is not reading");
        }

        return waiting;
    }
}
