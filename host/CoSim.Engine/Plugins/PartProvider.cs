using System.Composition;
using System.Composition.Hosting.Core;
using System.Reflection;

namespace CoSim.Engine;

/// <summary>
/// Offers a plugin's exports to MEF, and gives each new part its own context. It takes the place of MEF's TypedParts, which compiles an
/// activator for every part, used or not: that took longer than all the rest of a short run.
/// </summary>
/// <param name="parts">Classes that <see cref="PartClasses"/> accepts.</param>
internal sealed class PartProvider(IReadOnlyList<Type> parts) : ExportDescriptorProvider
{
    [ThreadStatic]
    private static object? current;

    /// <summary>Runs <paramref name="create"/>, during which a part's constructor gets <paramref name="context"/>.</summary>
    public static T With<T>(object context, Func<T> create)
    {
        object? outer = current;
        current = context;
        try
        {
            return create();
        }
        finally
        {
            current = outer;
        }
    }

    public override IEnumerable<ExportDescriptorPromise> GetExportDescriptors(
        CompositionContract contract, DependencyAccessor descriptorAccessor)
    {
        List<ExportDescriptorPromise> promises = [];
        foreach (var part in parts.Where(part => part.IsAssignableTo(contract.ContractType)))
        {
            foreach (var export in part.GetCustomAttributes<ExportAttribute>(inherit: false))
            {
                if (export.ContractType == contract.ContractType && MetadataOf(part, export) is { } metadata)
                {
                    var descriptor = ExportDescriptor.Create((_, _) => PartClasses.Construct(part, current), metadata);
                    promises.Add(new(contract, part.Name, isShared: false, NoDependencies, _ => descriptor));
                }
            }
        }

        return promises;
    }

    private static Dictionary<string, object>? MetadataOf(Type part, ExportAttribute export) => export switch
    {
        CoreAttribute core => Metadata(part, core.Name, core.Summary),
        PeripheralAttribute device => Metadata(part, device.Name, device.Summary),
        TraceFormatAttribute format => Metadata(part, format.Name, format.Summary),
        _ => null,
    };

    private static Dictionary<string, object> Metadata(Type part, string name, string summary) =>
        new() { [nameof(PartType<>.Name)] = name, [nameof(PartType<>.Summary)] = summary, [nameof(PartType<>.Class)] = part };
}
