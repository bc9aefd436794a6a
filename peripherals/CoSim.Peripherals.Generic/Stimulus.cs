using System.Text.RegularExpressions;

namespace CoSim.Peripherals.Generic;

/// <summary>
/// Its pins are a function of the clock alone, so it has no state and a reset means nothing to it. Of a pin's steps that are in force, the
/// one that started last wins, and after that the one written last. With none the pin floats.
/// </summary>
[Peripheral("stimulus", "Drives pins at given clocks. Its pins are those that its steps name.")]
internal sealed partial class Stimulus : Device
{
    private const int StepLimit = 10_000;

    private readonly IDeviceContext context;
    private readonly Dictionary<string, Signal> signals = new(StringComparer.OrdinalIgnoreCase);

    public Stimulus(IDeviceContext context)
    {
        this.context = context;
        var tables = context.Options.Tables(
            "steps", "What to drive, as in [{ pin = \"NMI\", at = 100, value = 1, for = 4 }]; also width, float, every and times");
        if (tables.Count > StepLimit)
        {
            throw context.Options.Reject("steps", $"there are {tables.Count} steps, and the limit is {StepLimit}");
        }

        foreach (var table in tables)
        {
            // Every key is asked for before any is refused, so that `cosim list` shows them all.
            string? name = table.Text("pin", "The name of the pin");
            int width = (int)table.Number("width", "The number of pins, in the first step that names them", 0, min: 1, max: 32);
            var step = StimulusStep.Read(table, signals.GetValueOrDefault(name ?? "")?.Width ?? Math.Max(1, width));
            SignalOf(table, name, width).Steps.Add(step);
        }
    }

    public override void Start()
    {
        foreach (var (name, signal) in signals)
        {
            if (!signal.Pins.Wired)
            {
                context.Warn($"{name} is not wired; add it to 'pins', as in pins = {{ {name} = \"cpu.{name}\" }}");
            }

            signal.Update();
        }
    }

    [GeneratedRegex(@"\A[A-Za-z][A-Za-z0-9_]{0,31}\z")]
    private static partial Regex PinName();

    private Signal SignalOf(IOptions table, string? name, int width)
    {
        if (name is null || !PinName().IsMatch(name))
        {
            throw table.Reject("pin", "a step needs the name of one of the device's own pins, such as \"NMI\"; 'pins' then wires it");
        }

        if (!signals.TryGetValue(name, out var signal))
        {
            signals[name] = signal = new Signal(context, name, Math.Max(1, width));
        }

        return width == 0 || width == signal.Width
            ? signal
            : throw table.Reject("width", $"an earlier step gave {name} a width of {signal.Width}");
    }

    private sealed class Signal
    {
        private readonly IDeviceContext context;
        private readonly IAlarm alarm;

        public Signal(IDeviceContext context, string name, int width) =>
            (this.context, Width, Pins, alarm) = (context, width, context.Output(name, width, initial: null), context.Alarm(Update));

        public int Width { get; }

        public IOutput Pins { get; }

        public List<StimulusStep> Steps { get; } = [];

        public void Update()
        {
            long clock = context.Clock, latest = 0, next = StimulusStep.Never;
            uint? value = null;
            foreach (var step in Steps)
            {
                long since = step.Since(clock);
                (latest, value) = since >= latest ? (since, step.Value) : (latest, value);
                next = Math.Min(next, step.NextChange(clock));
            }

            Pins.Drive(value ?? 0, value is null ? 0 : uint.MaxValue);
            if (next != StimulusStep.Never)
            {
                alarm.At(next);
            }
        }
    }
}
