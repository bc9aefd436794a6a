using System.Runtime.CompilerServices;

namespace CoSim.Tracing;

/// <summary>The start of an instruction in a passage or, if it has <see cref="Code"/>, the disassembly of the latest one.</summary>
internal struct CodeMark
{
    /// <summary>The edge on which it is known, and the clock in which the instruction started.</summary>
    public long Edge, Clock;
    public InstructionStart Start;
    public TracedInstruction? Code;

    public CodeMark(long edge, long clock, InstructionStart start, TracedInstruction? code) => Set(edge, clock, start, code);

    public readonly TraceContent Type => Code is null ? TraceContent.Instructions : TraceContent.Disassembly;

    /// <summary>This is much faster than assigning a whole one, because of its reference.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(long edge, long clock, InstructionStart start, TracedInstruction? code)
    {
        Edge = edge;
        Clock = clock;
        Start = start;
        Code = code;
    }

    public readonly void SendTo(TraceSink sink)
    {
        if (Code is null)
        {
            sink.OnInstruction(Clock, Start);
        }
        else
        {
            sink.OnDisassembly(Clock, Code);
        }
    }
}
