using CoSim.V1;
using Grpc.Core;

namespace CoSim.Server;

/// <summary>Turns the engine's values into messages, and checks clients' messages on the way in.</summary>
internal static class Wire
{
    private const int NameLimit = 200, DetailLimit = 1000;

    /// <summary>A refusal. Its text travels in a header, which clients keep small.</summary>
    public static RpcException Error(StatusCode code, string cause) =>
        new(new Status(code, cause.Length <= DetailLimit ? cause : $"{cause[..DetailLimit]}..."));

    public static RpcException AsRpc(this CoSimException error) =>
        Error(error.Status == ExitStatus.BadInput ? StatusCode.InvalidArgument : StatusCode.Aborted, error.Message);

    public static IReadOnlyCollection<T> List<T>(IReadOnlyCollection<T> list, string what) => list.Count <= ServerLimits.ListEntries
        ? list
        : throw CoSimException.BadInput($"there are {list.Count} {what}, and the limit is {ServerLimits.ListEntries}");

    public static string Name(string name) => name.Length <= NameLimit
        ? name
        : throw CoSimException.BadInput($"a name has {name.Length} characters, and the limit is {NameLimit}");

    public static CycleKind Kind(Cycle.Types.Kind kind) => kind != Cycle.Types.Kind.Unspecified && Enum.IsDefined(kind)
        ? (CycleKind)(kind - 1)
        : throw CoSimException.BadInput($"{(int)kind} is not a kind of cycle");

    public static CycleMatch[] Matches(IReadOnlyCollection<CycleFilter> filters, Machine machine) =>
        [.. List(filters, "filters").Select(filter => Match(filter, machine))];

    public static NamedPins[] Pins(IReadOnlyCollection<string> names, Machine machine) =>
        [.. List(names, "pins").Select(name => new NamedPins(machine, Name(name)))];

    public static Cycle Message(in BusCycle cycle) => new()
    {
        Clock = (ulong)cycle.Clock,
        Kind = (Cycle.Types.Kind)(cycle.Kind + 1),
        Address = cycle.Address,
        Data = cycle.Data,
        Width = (uint)cycle.Width,
        Waits = (uint)cycle.Waits,
        Master = cycle.Master,
        Device = cycle.Device ?? "",
    };

    public static PinLevels Message(NamedPins pins, (uint Value, uint Unknown) levels) =>
        new() { Name = pins.Name, Value = levels.Value, Unknown = levels.Unknown };

    public static Ending Ending(RunResult result, Session session) =>
        new() { Status = (uint)result.Status, Reason = result.Reason, Summary = session.Summary };

    private static CycleMatch Match(CycleFilter filter, Machine machine)
    {
        var devices = machine.Devices.Select(slot => slot.Name).Append(machine.Cpu.Name);
        if (Name(filter.Device) != "" && !devices.Contains(filter.Device, StringComparer.OrdinalIgnoreCase))
        {
            throw CoSimException.BadInput($"the board has no device '{filter.Device}'; {Spelling.Hint(filter.Device, devices)}");
        }

        if (filter.Addresses is { } range && range.First > range.Last)
        {
            throw CoSimException.BadInput($"a range's first address, 0x{range.First:X}, is above its last, 0x{range.Last:X}");
        }

        return new CycleMatch(
            List(filter.Kinds, "kinds").Aggregate(0, (kinds, kind) => kinds | (1 << (int)Kind(kind))),
            filter.Addresses is null ? null : (filter.Addresses.First, filter.Addresses.Last),
            Name(filter.Master) == "" ? null : filter.Master,
            filter.Device == "" ? null : filter.Device);
    }
}
