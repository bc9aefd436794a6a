using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace CoSim.Tracing;

// A passage is kept as its strokes, so that it costs a few bytes for each bus cycle and nothing for each edge.
internal sealed partial class CstTrace : IPassageSink
{
    private List<Waveform>? waveforms;
    private int defined;
    private Pins inputs;
    private AddressForecast forecast;

    /// <summary>The address after the latest instruction that a passage gave as known.</summary>
    private uint following;

    public void OnPassage(Passage passage)
    {
        MoveTo(passage.FirstEdge);
        if (passage.Waveforms != waveforms)
        {
            (waveforms, defined) = (passage.Waveforms, 0);
        }

        for (; defined < waveforms.Count; defined++)
        {
            WriteWaveform(waveforms[defined]);
        }

        if (passage.Inputs != inputs)
        {
            inputs = passage.Inputs;
            Record(CstTag.Inputs).Wide(inputs.SetBits).Wide(inputs.KnownBits);
        }

        Record(CstTag.Passage).Number(passage.Strokes.Count).Number(passage.Marks.Count);
        WriteStrokes(passage.Strokes.Items, CollectionsMarshal.AsSpan(waveforms));
        WriteMarks(passage.Marks.Items, passage.FirstEdge);
        nextEdge = passage.LastEdge;
        EndBlockIfFull();
    }

    private void WriteWaveform(Waveform waveform)
    {
        int device = names.NumberOf(waveform.Cycle?.Device);
        int[] states = new int[waveform.Length];
        for (int index = 0; index < states.Length; index++)
        {
            states[index] = names.NumberOf(waveform.Halves[index].State);
        }

        Record(CstTag.Waveform).Number(defined).Number(waveform.Length).Number(waveform.AddressShift).Number(waveform.DataShift);
        for (int index = 0; index < states.Length; index++)
        {
            var half = waveform.Halves[index];
            records.Wide(half.Pins.SetBits).Wide(half.Pins.KnownBits).Wide(half.AddressPins).Wide(half.DataPins).Number(states[index]);
        }

        records.Number(waveform.Cycle?.End + 1 ?? 0);
        if (waveform.Cycle is { } cycle)
        {
            records.Number(((int)cycle.Kind << 3) | cycle.Width).Number(cycle.Waits).Number(device);
        }
    }

    private void WriteStrokes(ReadOnlySpan<Stroke> strokes, ReadOnlySpan<Waveform> all)
    {
        var room = records.RoomFor(4 * strokes.Length);
        int at = 0;
        foreach (ref readonly var stroke in strokes)
        {
            var waveform = all[stroke.Waveform];
            int surprise = (int)(stroke.Address - forecast.For(waveform));
            forecast.Note(waveform, stroke.Address);
            at = RecordBuffer.Put(room, at, (stroke.Waveform << 1) | (surprise != 0 ? 1 : 0));
            at = surprise == 0 ? at : RecordBuffer.Put(room, at, RecordBuffer.Folded(surprise));
            at = waveform.Stream == AddressStream.Idle ? RecordBuffer.Put(room, at, stroke.Times) : at;
            BinaryPrimitives.WriteUInt32LittleEndian(room[at..], stroke.Data);
            at += waveform.DataBytes;
        }

        records.Advance(at);
    }

    private void WriteMarks(ReadOnlySpan<CodeMark> marks, long edge)
    {
        foreach (ref readonly var mark in marks)
        {
            long delay = (mark.Edge - edge) << CstFormat.MarkBits;
            edge = mark.Edge;
            var known = code[mark.Start.Address % CstFormat.CodeSlots];
            if (mark.Code is null && known?.Start == mark.Start)
            {
                int jump = (int)(mark.Start.Address - following);
                records.Number(delay | (long)(jump == 0 ? CstMark.Next : CstMark.Jump));
                if (jump != 0)
                {
                    records.Signed(jump);
                }

                instructionClock = mark.Clock;
                instruction = mark.Start;
                following = mark.Start.Address + (uint)known.Bytes.Length;
            }
            else if (mark.Code is null)
            {
                records.Number(delay | (long)CstMark.Record);
                OnInstruction(mark.Clock, mark.Start);
            }
            else if (ReferenceEquals(known, mark.Code) && mark.Clock == instructionClock && mark.Start == instruction)
            {
                records.Number(delay | (long)CstMark.KnownDisassembly);
            }
            else
            {
                records.Number(delay | (long)CstMark.Record);
                OnDisassembly(mark.Clock, mark.Code);
            }
        }
    }
}
