using System.Reflection;

namespace CoSim.Engine;

/// <summary>What a class must be like to be a core, a device or a trace format.</summary>
internal static class PartClasses
{
    private static readonly Kind[] Kinds =
    [
        new(typeof(CoreAttribute), typeof(Core), typeof(ICoreContext)),
        new(typeof(PeripheralAttribute), typeof(Device), typeof(IDeviceContext)),
        new(typeof(TraceFormatAttribute), typeof(TraceSink), typeof(ITraceContext)),
    ];

    public static bool IsExported(Type type) => Array.Exists(Kinds, kind => kind.Marks(type));

    /// <summary>Makes an object of a class that is usable.</summary>
    public static object Construct(Type part, object? context)
    {
        var constructor = ConstructorOf(part)!;
        return constructor.Invoke(BindingFlags.DoNotWrapExceptions, null, constructor.GetParameters() is [] ? [] : [context], null);
    }

    /// <summary>Finds what would keep a class from being constructed.</summary>
    public static string? WhyUnusable(Type part)
    {
        var kinds = Array.FindAll(Kinds, kind => kind.Marks(part));
        return Array.Find(kinds, kind => !part.IsAssignableTo(kind.Base)) is { } needed ? $"it must derive from {needed.Base.Name}"
            : part.IsAbstract || part.ContainsGenericParameters ? "it is abstract or generic"
            : ConstructorOf(part) is null ? $"it needs a public constructor that takes an {kinds[0].Context.Name}, or nothing"
            : null;
    }

    /// <summary>The public constructor that takes a context, or failing that the one that takes nothing.</summary>
    private static ConstructorInfo? ConstructorOf(Type part) =>
        Array.Find(Kinds, kind => part.IsAssignableTo(kind.Base)) is { } own
        && Array.Find(part.GetConstructors(), one => one.GetParameters() is [var only] && only.ParameterType == own.Context) is { } found
            ? found
            : part.GetConstructor(Type.EmptyTypes);

    private sealed record Kind(Type Attribute, Type Base, Type Context)
    {
        public bool Marks(Type type) => type.IsDefined(Attribute, inherit: false);
    }
}
