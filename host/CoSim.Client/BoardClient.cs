using CoSim.V1;
using Google.Protobuf;
using Grpc.Core;

namespace CoSim.Client;

/// <summary>
/// Controls and observes a served board. Each method is one call of control.proto or observer.proto, which give its rules, and a refusal
/// is an <see cref="RpcException"/>. Cancelling a call that runs the machine pauses it.
/// </summary>
/// <param name="channel">From <see cref="CoSimChannel.For"/>. It stays the caller's to dispose.</param>
public sealed class BoardClient(ChannelBase channel)
{
    private const int PieceBytes = 1 << 20;

    private readonly Control.ControlClient control = new(channel);
    private readonly Observer.ObserverClient observer = new(channel);

    /// <summary>Gives the board's parts, pins and registers, and the server's limits.</summary>
    public Task<Description> DescribeAsync(CancellationToken cancellation = default) =>
        control.DescribeAsync(new(), cancellationToken: cancellation).ResponseAsync;

    /// <summary>Says where the run is.</summary>
    public Task<RunStatus> GetStatusAsync(CancellationToken cancellation = default) =>
        control.GetStatusAsync(new(), cancellationToken: cancellation).ResponseAsync;

    /// <summary>Runs until a breakpoint, a pause, a halt or the end.</summary>
    public Task<RunStatus> RunAsync(Breakpoints? breakpoints = null, CancellationToken cancellation = default) =>
        control.RunAsync(new() { Breakpoints = breakpoints }, cancellationToken: cancellation).ResponseAsync;

    /// <summary>Takes some steps, or fewer if something stops the machine first.</summary>
    public Task<RunStatus> StepAsync(
        StepRequest.Types.Unit unit, ulong count = 1, Breakpoints? breakpoints = null, CancellationToken cancellation = default) =>
        control.StepAsync(new() { Unit = unit, Count = count, Breakpoints = breakpoints }, cancellationToken: cancellation).ResponseAsync;

    /// <summary>Lets the machine run to its end, and does not wait.</summary>
    public Task<RunStatus> ResumeAsync(CancellationToken cancellation = default) =>
        control.ResumeAsync(new(), cancellationToken: cancellation).ResponseAsync;

    /// <summary>Stops the machine between two edges.</summary>
    public Task<RunStatus> PauseAsync(CancellationToken cancellation = default) =>
        control.PauseAsync(new(), cancellationToken: cancellation).ResponseAsync;

    /// <summary>Ends the run, and with it the server.</summary>
    public Task<RunStatus> EndAsync(bool failed = false, CancellationToken cancellation = default) =>
        control.EndAsync(new() { Failed = failed }, cancellationToken: cancellation).ResponseAsync;

    /// <summary>Gives every register, by the manual's name in either letter case.</summary>
    public async Task<IReadOnlyDictionary<string, uint>> ReadRegistersAsync(CancellationToken cancellation = default) =>
        new Dictionary<string, uint>(
            (await control.ReadRegistersAsync(new(), cancellationToken: cancellation).ConfigureAwait(false)).Values,
            StringComparer.OrdinalIgnoreCase);

    /// <summary>Sets some registers at the start of an instruction, and stops at the one that they then point to.</summary>
    public Task<RunStatus> WriteRegistersAsync(IReadOnlyDictionary<string, uint> values, CancellationToken cancellation = default) =>
        control.WriteRegistersAsync(new() { Values = { values.ToDictionary() } }, cancellationToken: cancellation).ResponseAsync;

    /// <summary>Reads memory, or I/O ports, with no bus cycle.</summary>
    public async Task<byte[]> ReadMemoryAsync(uint address, uint length, bool io = false, CancellationToken cancellation = default) =>
        (await control.ReadMemoryAsync(new() { Address = address, Length = length, Io = io }, cancellationToken: cancellation)
            .ConfigureAwait(false)).Data.ToByteArray();

    /// <summary>Writes memory, or I/O ports, with no bus cycle.</summary>
    public Task WriteMemoryAsync(uint address, ReadOnlySpan<byte> data, bool io = false, CancellationToken cancellation = default) =>
        control.WriteMemoryAsync(new() { Address = address, Data = ByteString.CopyFrom(data), Io = io }, cancellationToken: cancellation)
            .ResponseAsync;

    /// <summary>Gives the levels of a pin, a port or a net, such as <c>cpu.INT</c>.</summary>
    public async Task<PinLevels> ReadPinsAsync(string name, CancellationToken cancellation = default) =>
        (await control.ReadPinsAsync(new() { Names = { name } }, cancellationToken: cancellation).ConfigureAwait(false)).Pins[0];

    /// <summary>Drives an input or a net. The pins that are ones in <paramref name="floating"/> are let go.</summary>
    public Task DrivePinsAsync(string name, uint value, uint floating = 0, CancellationToken cancellation = default) =>
        control.DrivePinsAsync(
            new() { Pins = { new PinLevels { Name = name, Value = value & ~floating, Unknown = floating } } },
            cancellationToken: cancellation).ResponseAsync;

    /// <summary>Runs bus cycles on a board with no CPU, and gives those that ended.</summary>
    public async Task<IReadOnlyList<Cycle>> TransferAsync(IEnumerable<Cycle> cycles, CancellationToken cancellation = default) =>
        (await control.TransferAsync(new() { Cycles = { cycles } }, cancellationToken: cancellation).ConfigureAwait(false)).Cycles;

    /// <summary>Gives the board's state, as the bytes of a file for <c>--restore</c>.</summary>
    public async Task<byte[]> SaveSnapshotAsync(CancellationToken cancellation = default)
    {
        using var call = control.SaveSnapshot(new(), cancellationToken: cancellation);
        using var file = new MemoryStream();
        await foreach (var piece in call.ResponseStream.ReadAllAsync(cancellation).ConfigureAwait(false))
        {
            piece.Data.WriteTo(file);
        }

        return file.ToArray();
    }

    /// <summary>Puts the board back to a snapshot.</summary>
    public async Task<RunStatus> RestoreSnapshotAsync(byte[] snapshot, CancellationToken cancellation = default)
    {
        using var call = control.RestoreSnapshot(cancellationToken: cancellation);
        foreach (byte[] piece in snapshot.Chunk(PieceBytes))
        {
            await call.RequestStream.WriteAsync(new() { Data = UnsafeByteOperations.UnsafeWrap(piece) }, cancellation)
                .ConfigureAwait(false);
        }

        await call.RequestStream.CompleteAsync().ConfigureAwait(false);
        return await call.ConfigureAwait(false);
    }

    /// <summary>Attaches an observer. Once this completes, nothing that happens escapes it.</summary>
    public async Task<Observation> ObserveAsync(ObserveRequest request, CancellationToken cancellation = default)
    {
        var call = observer.Observe(request, cancellationToken: cancellation);
        try
        {
            await call.ResponseStream.MoveNext(cancellation).ConfigureAwait(false);
            return new Observation(call);
        }
        catch
        {
            call.Dispose();
            throw;
        }
    }
}
