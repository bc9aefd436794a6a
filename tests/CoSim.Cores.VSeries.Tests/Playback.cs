namespace CoSim.Cores.VSeries.Tests;

internal static class Playback
{
    /// <summary>Takes an edge for each of the levels, with the cycles so far forgotten, and gives what the chip drove.</summary>
    public static List<Pins> Play(this TestBoard board, Pins[] stimulus)
    {
        board.Cycles.Clear();
        return [.. stimulus.Select(pins =>
        {
            board.Machine.Step(pins);
            return board.Machine.Driven;
        })];
    }
}
