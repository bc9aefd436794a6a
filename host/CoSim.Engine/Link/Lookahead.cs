using CoSim.Tracing;

namespace CoSim.Engine;

/// <summary>
/// Runs a board past its latest edge and brings it back. Nothing of those edges is traced or warned of. Going back costs the parts' fields
/// and the bytes that were written, however large the memories are.
/// </summary>
internal sealed class Lookahead(LinkedBoard board)
{
    private readonly RunState run = board.Machine.Shared;
    private readonly MemoryBlock[] memories = [.. board.Machine.Devices.SelectMany(slot => slot.Memories).Select(memory => memory.Block)];
    private readonly StateWriter saved = new();
    private readonly UInt128 inputs = board.Machine.Pinout.Bits(PortDirection.Input);
    private readonly Pins[] passed = new Pins[PassageWindow.EdgeLimit];
    private Pins? sampledBefore;
    private List<byte>? printedBefore;

    /// <summary>What the firmware has printed in the guessed edges.</summary>
    public List<byte> Printed { get; } = [];

    /// <summary>How many bytes of state the last <see cref="Begin"/> saved.</summary>
    public int SavedBytes => saved.Written.Length;

    public void Begin()
    {
        (sampledBefore, printedBefore) = (run.Sampled, run.Printed);
        (run.Guessing, run.Printed) = (true, Printed);
        Printed.Clear();
        Array.ForEach(memories, memory => memory.Record());
        saved.Clear();
        board.Serialize(saved);
        run.GuessFailed = false;
    }

    /// <summary>
    /// Takes an edge. Returns false if it must wait for the testbench: it samples the data pins, calls an irreversible device, fails, or
    /// ends the run. Only <see cref="End"/> may follow that.
    /// </summary>
    public bool TryStep(ReadOnlySpan<ulong> sampled)
    {
        try
        {
            board.Step(sampled);
            return !run.GuessFailed && run.Result is null;
        }
        catch (Exception)
        {
            return false; // If the edge comes true, it fails again.
        }
    }

    /// <summary>Takes a passage of up to so many edges if it can, and gives what the chip drives after each.</summary>
    public ReadOnlySpan<Pins> TryPass(ReadOnlySpan<ulong> sampled, int most)
    {
        var machine = board.Machine;
        if (!machine.CanPass || board.Requests.Count > 0)
        {
            return [];
        }

        try
        {
            machine.Sample(board.PinsOf(sampled));
            var passage = machine.Pass(Math.Min(machine.Edge + Math.Min(most, passed.Length), machine.LastEdge - 1));
            passage?.Fill(inputs, passed);
            return passed.AsSpan(0, passage?.Edges ?? 0);
        }
        catch (CoSimException)
        {
            run.GuessFailed = true;
            return [];
        }
    }

    public void End()
    {
        try
        {
            board.Serialize(new StateReader(saved.Written));
        }
        finally
        {
            Array.ForEach(memories, memory => memory.Undo());
            (run.Guessing, run.Sampled, run.Printed) = (false, sampledBefore, printedBefore);
        }
    }
}
