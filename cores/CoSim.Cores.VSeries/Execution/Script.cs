namespace CoSim.Cores.VSeries;

/// <summary>Writes an instruction's steps into a script.</summary>
internal delegate Script Behaviour(Script script);

/// <summary>
/// Builds a routine: what the execution unit does, in order, and what it waits for in between. Steps follow one another in the same clock
/// unless an <see cref="Idle(int)"/> parts them, and a routine starts in the clock that took its opcode or completed its operand's address.
/// </summary>
/// <param name="key">Tells this routine from every other of its instruction set.</param>
/// <param name="timing">The table that times the routine in place of its idle clocks, if one does.</param>
/// <param name="word">See <see cref="Word"/>.</param>
/// <param name="inMemory">See <see cref="InMemory"/>.</param>
internal sealed class Script(int key, TimingTable? timing = null, bool word = true, bool inMemory = false)
{
    private readonly List<Step> steps = [];

    /// <summary>The links that the next step completes.</summary>
    private List<Action<Step>> loose = [];

    /// <summary>The latest step, if the only way here is straight from it.</summary>
    private Step? straight;
    private int delay;
    private bool hasRead;

    /// <summary>Whether the instruction works on words rather than bytes.</summary>
    public bool Word => word;

    /// <summary>Whether this is the routine for a ModRM byte that names memory rather than a register.</summary>
    public bool InMemory => inMemory;

    /// <summary>Whether a table gives the routine's clocks.</summary>
    public bool Timed => timing is not null;

    /// <summary>Clocks that a V30 spends. A timing table replaces them.</summary>
    public Script Idle(int clocks) => Timed ? this : Delay(clocks);

    /// <summary>Clocks that every model spends.</summary>
    public Script Delay(int clocks)
    {
        delay += clocks;
        return this;
    }

    public Script Idle(Func<ExecutionUnit, int> clocks)
    {
        if (Timed)
        {
            return Do(e => e.Pace.DataClocks += clocks(e));
        }

        Add(new(StepKind.Idle, delay, NextId) { Clocks = clocks });
        straight = null;
        return this;
    }

    /// <summary>Ends a round of a loop. Under a timing table, it waits out the instruction's figure for the rounds so far.</summary>
    public Script Round() => Timed ? Do(e => e.Pace.Rounds++).AwaitFigure(lead: 0) : this;

    /// <summary>Under a timing table, keeps the writing back of an operand for the end of the instruction.</summary>
    public Script AwaitWriteBack() => timing is not null && hasRead ? AwaitFigure(timing.WriteBackClocks) : this;

    public Script Do(Action<ExecutionUnit> action)
    {
        if (delay > 0 || straight is not { Action: null })
        {
            Add(new(StepKind.Act, delay, NextId));
        }

        straight!.Action = action;
        return this;
    }

    /// <summary>
    /// Takes a byte from the queue into <see cref="ExecutionUnit.Byte"/>, once it has been there for <paramref name="age"/> clocks.
    /// </summary>
    public Script Byte(int age = 0) =>
        Timed ? Await(e => e.HasNextByte()).Do(e => e.TakeNextByte()) : Add(new(StepKind.TakeByte, delay, NextId) { Age = age });

    /// <summary>Asks for a bus access, once the one before has started. It does not wait for the result.</summary>
    public Script Request(Action<ExecutionUnit> access) => Add(new(StepKind.Request, delay, NextId) { Action = access });

    /// <summary>Takes the result of the oldest read into <see cref="ExecutionUnit.Data"/>.</summary>
    public Script Data()
    {
        hasRead = true;
        return Add(new(StepKind.TakeData, delay, NextId));
    }

    /// <summary>Waits until every access is done.</summary>
    public Script AwaitBus() => Await(e => e.Bus.IsDone(e.Now));

    /// <summary>Waits until the last cycle of the latest access starts, which frees the register that holds a write's data.</summary>
    public Script AwaitRoom() => Add(new(StepKind.Request, delay, NextId));

    /// <summary>Waits until the first cycle of the latest access starts.</summary>
    public Script AwaitStart() => Await(e => e.Bus.Started);

    public Script Await(Func<ExecutionUnit, bool> condition) => Add(new(StepKind.Await, delay, NextId) { Condition = condition });

    /// <summary>The first step of every routine.</summary>
    public Script Begin() => Timed ? Do(e => e.Pace.Timed = true) : this;

    public Script Then(Behaviour behaviour) => behaviour(this);

    public Script If(Func<ExecutionUnit, bool> condition, Behaviour then, Behaviour? otherwise = null)
    {
        var branch = Branch(condition);
        var afterThen = Then(then).Detach();
        loose = [step => branch.Otherwise = step];
        loose = [.. afterThen, .. (otherwise?.Invoke(this) ?? this).Detach()];
        return this;
    }

    public Script While(Func<ExecutionUnit, bool> condition, Behaviour body)
    {
        loose = Detach();
        var branch = Branch(condition);
        Then(body).Detach().ForEach(link => link(branch));
        loose = [step => branch.Otherwise = step];
        return this;
    }

    /// <summary>Hands out the next step, for a <see cref="Goto"/> to give.</summary>
    public Script Label(Action<Step> keep)
    {
        loose.Add(keep);
        return this;
    }

    /// <summary>Leaves for another routine, or for a <see cref="Label"/>.</summary>
    public Script Goto(Func<ExecutionUnit, Step> target) => Leave(new(StepKind.Goto, delay, NextId) { Target = target });

    /// <summary>Ends the instruction, once its accesses are done. A routine that runs to its end does so by itself.</summary>
    public Script End(bool awaitsBus = true)
    {
        if (timing?.RowOf(key) is { } figure)
        {
            Await(e => e.Finishes(figure));
        }

        return Leave(new(awaitsBus && !Timed ? StepKind.End : StepKind.EndAtOnce, delay, NextId));
    }

    /// <summary>The routine's steps, of which the first is its entry.</summary>
    public Step[] Build()
    {
        if (loose.Count > 0 || steps.Count == 0)
        {
            End();
        }

        return [.. steps];
    }

    private int NextId => (key << 8) | checked((byte)steps.Count);

    private Script AwaitFigure(int lead)
    {
        var figure = timing!.RowOf(key);
        return Await(e => e.HasRun(figure, lead));
    }

    private Script Add(Step step)
    {
        loose.ForEach(link => link(step));
        steps.Add(step);
        (loose, straight, delay) = ([next => step.Next = next], step, 0);
        return this;
    }

    private Step Branch(Func<ExecutionUnit, bool> condition)
    {
        Add(new(StepKind.Branch, delay, NextId) { Condition = condition });
        straight = null;
        return steps[^1];
    }

    private Script Leave(Step step)
    {
        Add(step);
        (loose, straight) = ([], null);
        return this;
    }

    /// <summary>Ends a path that joins another, and gives its loose links. A delay that is still owed becomes a step of its own.</summary>
    private List<Action<Step>> Detach()
    {
        if (delay > 0)
        {
            Add(new(StepKind.Act, delay, NextId));
        }

        straight = null;
        return loose;
    }
}
