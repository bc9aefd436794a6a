namespace CoSim.Engine;

/// <summary>The numbers are those of the wire format.</summary>
internal enum StepUnit
{
    Edge = 1,
    Clock = 2,
    Cycle = 3,
    Instruction = 4,
}

/// <summary>The numbers are those of the wire format.</summary>
internal enum StopCause
{
    Steps = 1,
    Address = 2,
    Access = 3,
    Pause = 4,
    Halt = 5,
    End = 6,
}

/// <summary>Watches one stretch of a run for the edge at which a debugger wants it to stop.</summary>
internal sealed class StopWatcher(Machine machine, RegisterView registers) : TraceSink
{
    private long cycles, instructions, cycleEdge = -1;
    private BusCycle latest;

    public HashSet<uint> Addresses { get; init; } = [];

    public CycleMatch[] Accesses { get; init; } = [];

    /// <summary>Why the machine should stop at this edge, if it should.</summary>
    public StopCause? Cause { get; private set; }

    /// <summary>The cycle that ended on the current edge, if one did.</summary>
    public BusCycle? Cycle => cycleEdge == machine.Edge ? latest : null;

    public override TraceContent Content => TraceContent.Cycles | TraceContent.Instructions;

    /// <summary>A plan that takes some steps or, given no unit, goes on until something stops it.</summary>
    public IEnumerable<long> Plan(StepUnit? unit, long count)
    {
        long last = unit switch
        {
            StepUnit.Edge => machine.Edge + count,
            StepUnit.Clock => machine.Edge + (2 * count),
            _ => Scheduler.Never,
        };
        bool timeAlone = unit is not (StepUnit.Cycle or StepUnit.Instruction) && Addresses.Count == 0 && Accesses.Length == 0;
        machine.Traces.Add(this);
        try
        {
            while (Cause is null)
            {
                if (machine.Edge >= last || (unit == StepUnit.Cycle && cycles >= count)
                    || (unit == StepUnit.Instruction && instructions >= count))
                {
                    Cause = StopCause.Steps;
                }
                else if (last == Scheduler.Never && machine.Sampled is null && machine.Dormant)
                {
                    Cause = StopCause.Halt;
                }
                else
                {
                    yield return timeAlone ? last : machine.Edge + 1;
                }
            }
        }
        finally
        {
            machine.Traces.Remove(this);
        }
    }

    public override void OnCycle(in BusCycle cycle)
    {
        cycles++;
        if (Cause != StopCause.Access)
        {
            (latest, cycleEdge) = (cycle, machine.Edge);
            Cause ??= CycleMatch.Any(Accesses, cycle) ? StopCause.Access : null;
        }
    }

    public override void OnInstruction(long clock, InstructionStart start)
    {
        instructions++;
        registers.OnInstruction(start);
        Cause = Addresses.Contains(start.Address) ? StopCause.Address : Cause;
    }
}
