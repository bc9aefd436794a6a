namespace CoSim.Tracing;

internal sealed partial class CstReader
{
    private readonly Passage passage = new();
    private Pins inputs;
    private AddressForecast forecast;

    /// <summary>The address after the latest instruction that a passage gave as known.</summary>
    private uint following;

    private void ReadWaveform()
    {
        // Number 0 starts a new set.
        int number = input.Index(Passage.WaveformLimit + Passage.EdgeLimit + 1);
        passage.Waveforms = number == 0 ? [] : number == passage.Waveforms.Count ? passage.Waveforms : throw input.Damaged();
        var halves = new WaveformHalf[input.Index(Waveform.LengthLimit + 1) is > 0 and var length ? length : throw input.Damaged()];
        int addressShift = input.Index(Pins.Capacity), dataShift = input.Index(Pins.Capacity);
        foreach (ref var half in halves.AsSpan())
        {
            (half.Pins, half.AddressPins, half.DataPins) = (new Pins(input.Wide(), input.Wide()), input.Wide(), input.Wide());
            half.State = Name() ?? throw input.Damaged();
        }

        WaveformCycle? cycle = null;
        if (input.Index(halves.Length + 1) is > 0 and var end)
        {
            int form = input.Index(1 << 11);
            cycle = new WaveformCycle((CycleKind)(form >> 3), form & 7, input.Index(Waveform.LengthLimit), Name(), end - 1);
        }

        passage.Waveforms.Add(new Waveform(halves, addressShift, dataShift, cycle, Header.Shape));
    }

    private void ReadPassage(TraceSink sink)
    {
        passage.Begin(nextEdge, inputs);
        int strokes = input.Index(Passage.EdgeLimit + 1), marks = input.Index((2 * Passage.EdgeLimit) + 2);
        for (int index = 0; index < strokes; index++)
        {
            passage.Strokes.Append() = ReadStroke();
        }

        for (long edge = nextEdge; passage.Marks.Count < marks; edge = passage.Marks.Items[^1].Edge)
        {
            passage.Marks.Append() = ReadMark(edge);
        }

        nextEdge = strokes > 0 ? passage.LastEdge : throw input.Damaged();
        Edge = nextEdge - 1;
        passage.SendTo(sink);
    }

    private Stroke ReadStroke()
    {
        int head = input.Index(2 * passage.Waveforms.Count);
        var waveform = passage.Waveforms[head >> 1];
        uint address = forecast.For(waveform) + ((head & 1) != 0 ? (uint)input.Signed() : 0);
        forecast.Note(waveform, address);
        int times = waveform.Cycle is null ? input.Index(Passage.EdgeLimit + 1) : 1;
        passage.LastEdge += times * waveform.Length;
        return times > 0 && passage.Edges <= Passage.EdgeLimit
            ? new Stroke(head >> 1, address, input.Fixed(waveform.DataBytes), times)
            : throw input.Damaged();
    }

    private CodeMark ReadMark(long edge)
    {
        int head = input.Index(Passage.EdgeLimit << CstFormat.MarkBits);
        edge += head >> CstFormat.MarkBits;
        switch ((CstMark)(head & ((1 << CstFormat.MarkBits) - 1)))
        {
            case CstMark.KnownDisassembly:
                return ReadCode(CstTag.KnownDisassembly, edge);
            case CstMark.Record:
                return ReadCode((CstTag)input.Byte(), edge);
            case var mark:
                var known = Known(following + (mark == CstMark.Jump ? (uint)input.Signed() : 0));
                (instructionClock, instruction, following) = (edge >> 1, known.Start, known.Start.Address + (uint)known.Bytes.Length);
                return new CodeMark(edge, instructionClock, instruction, null);
        }
    }
}
