namespace CoSim.Sdk;

/// <summary>The ports of a chip in one of its modes, apart from CLK. HDL modules, traces and the links are all made from it.</summary>
public sealed class Pinout
{
    internal Pinout(string name, IReadOnlyList<Port> ports)
    {
        Name = name;
        Ports = ports;
    }

    /// <summary>The HDL module's name without its <c>cosim_</c> prefix, such as <c>v20_lg</c>.</summary>
    public string Name { get; }

    /// <summary>The ports, in the order of the HDL module.</summary>
    public IReadOnlyList<Port> Ports { get; }

    /// <summary>Finds a port by name, in either letter case.</summary>
    public Port? Find(string name) => Ports.FirstOrDefault(port => port.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>Finds the first port that has a role.</summary>
    public Port? Find(PortRole role) => Ports.FirstOrDefault(port => port.Role == role);

    /// <summary>Every input at its idle level, with all other pins floating.</summary>
    public Pins Idle()
    {
        Pins pins = default;
        foreach (var port in Ports.Where(port => port.Direction == PortDirection.Input))
        {
            pins.Drive(port, port.Idle);
        }

        return pins;
    }
}

/// <summary>Lays out a <see cref="Pinout"/> of at most 128 pins.</summary>
/// <param name="name">See <see cref="Pinout.Name"/>.</param>
public sealed class PinoutBuilder(string name)
{
    private readonly List<Port> ports = [];
    private readonly int[] used = [0, 0];

    /// <summary>Adds an input. The parameters are the properties of <see cref="Port"/>.</summary>
    public Port Input(string name, int width = 1, int firstIndex = 0, uint idle = 0, PortRole role = PortRole.None) =>
        Add(name, PortDirection.Input, width, firstIndex, idle, role);

    /// <summary>Adds an output. The parameters are the properties of <see cref="Port"/>.</summary>
    public Port Output(string name, int width = 1, int firstIndex = 0) =>
        Add(name, PortDirection.Output, width, firstIndex, 0, PortRole.None);

    /// <summary>Adds a port that either side may drive, and that reads as ones when neither does.</summary>
    public Port InOut(string name, int width = 1, int firstIndex = 0, PortRole role = PortRole.None, bool pulledUp = false)
    {
        var port = Add(name, PortDirection.InOut, width, firstIndex, uint.MaxValue, role);
        port.PulledUp = pulledUp;
        return port;
    }

    /// <summary>Makes the pinout from the ports added so far.</summary>
    public Pinout Build() => new(name, [.. ports]);

    private Port Add(string portName, PortDirection direction, int width, int firstIndex, uint idle, PortRole role)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(width, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(width, 32);
        int half = used[0] + width <= 64 ? 0 : 1;
        if (used[half] + width > 64)
        {
            throw new InvalidOperationException($"{name} has no room for {portName}: a chip has at most {Pins.Capacity} pins");
        }

        var port = new Port(portName, direction, (64 * half) + used[half], width, firstIndex, idle, role);
        used[half] += width;
        ports.Add(port);
        return port;
    }
}
