using System.Composition;
using System.Composition.Hosting;
using System.Reflection;

namespace CoSim.Engine;

/// <summary>
/// Everything that the loaded plugins export. Each plugin has its own MEF container, so a broken one does not hide the others.
/// </summary>
internal sealed class PartCatalog
{
    /// <summary>The origin of the parts that ship with CoSim.</summary>
    public const string BuiltIn = "CoSim";

    private readonly List<PartType<Core>> cores = [];
    private readonly List<PartType<Device>> devices = [];
    private readonly List<PartType<TraceSink>> traceFormats = [];
    private readonly List<string> problems = [];
    private readonly HashSet<string> loaded = [];

    public IReadOnlyList<PartType<Core>> Cores => cores;

    public IReadOnlyList<PartType<Device>> Devices => devices;

    public IReadOnlyList<PartType<TraceSink>> TraceFormats => traceFormats;

    /// <summary>One message for each plugin, or part of one, that is not in the catalog.</summary>
    public IReadOnlyList<string> Problems => problems;

    /// <summary>Whether any of the problems is a plugin that failed, so that a name may be missing for that reason.</summary>
    public bool IsIncomplete { get; private set; }

    /// <summary>Finds the built-in parts as those of any other plugin are found, without the <see cref="PartIndex"/>.</summary>
    public static PartCatalog DiscoverBuiltIn()
    {
        var catalog = new PartCatalog();
        catalog.Add(typeof(Tracing.JsonLinesTrace).Assembly.GetTypes(), BuiltIn);
        var context = new PluginLoadContext(PluginLoadContext.BuiltInFolder);
        foreach (string file in Directory.GetFiles(PluginLoadContext.BuiltInFolder, "*.dll").Order(StringComparer.Ordinal))
        {
            catalog.Add(context.LoadFromAssemblyPath(file).GetTypes(), BuiltIn);
        }

        return catalog;
    }

    /// <summary>Loads the built-in plugins, and then those at the given paths.</summary>
    public static PartCatalog Load(IEnumerable<string> paths)
    {
        var catalog = PartIndex.Exists ? FromIndex() : DiscoverBuiltIn();
        foreach (string path in paths)
        {
            catalog.AddPlugins(path, cause => CoSimException.BadInput($"--plugins: {path} {cause}"));
        }

        return catalog;
    }

    /// <summary>Loads them, and warns of each plugin that is left out.</summary>
    public static PartCatalog Load(IEnumerable<string> paths, Action<string> warn)
    {
        var catalog = Load(paths);
        catalog.problems.ForEach(warn);
        return catalog;
    }

    public static PartType<T>? Find<T>(IEnumerable<PartType<T>> types, string name) =>
        types.FirstOrDefault(type => type.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase));

    /// <summary>Loads the plugins that a file or a folder stands for. One that is already loaded is passed over.</summary>
    /// <param name="path">The file or the folder.</param>
    /// <param name="fail">Makes the error for a bad path from a cause such as "does not exist".</param>
    public void AddPlugins(string path, Func<string, Exception> fail)
    {
        bool any = false;
        int earlierProblems = problems.Count;
        foreach (var plugin in PluginFinder.Find(path, fail))
        {
            if (PluginLoader.Load(plugin, Fail) is { } assembly)
            {
                var parts = PartsOf(assembly, plugin.Origin);
                any |= parts.Length > 0;
                if (parts.Length > 0 && loaded.Add($"{assembly.ManifestModule.ModuleVersionId}"))
                {
                    Add(parts, plugin.Origin);
                }
            }
        }

        if (!any && problems.Count == earlierProblems)
        {
            problems.Add(
                $"{path}: no plugin is there; one is a .dll, a .cs or a project with a [Peripheral], [Core] or [TraceFormat] class");
        }
    }

    /// <summary>Adds what some types export.</summary>
    public void Add(IEnumerable<Type> types, string origin)
    {
        List<Type> parts = [];
        foreach (var part in types.Where(PartClasses.IsExported))
        {
            if (PartClasses.WhyUnusable(part) is { } cause)
            {
                Fail($"{origin}: the class {part.Name} cannot be used: {cause}");
            }
            else
            {
                parts.Add(part);
            }
        }

        var container = CompositionHost.CreateCompositionHost(new PartProvider(parts));
        Collect(container, origin, cores);
        Collect(container, origin, devices);
        Collect(container, origin, traceFormats);
    }

    private static PartCatalog FromIndex()
    {
        var (catalog, index) = (new PartCatalog(), new PartIndex());
        index.AddTo(catalog.cores);
        index.AddTo(catalog.devices);
        index.AddTo(catalog.traceFormats);
        return catalog;
    }

    private Type[] PartsOf(Assembly assembly, string origin)
    {
        try
        {
            return Array.FindAll(assembly.GetTypes(), PartClasses.IsExported);
        }
        catch (Exception error) when (error is ReflectionTypeLoadException or TypeLoadException or IOException or BadImageFormatException)
        {
            Fail(PluginLoader.Problem(origin, ((error as ReflectionTypeLoadException)?.LoaderExceptions[0] ?? error).Message));
            return [];
        }
    }

    private void Fail(string problem)
    {
        IsIncomplete = true;
        problems.Add(problem);
    }

    /// <summary>
    /// A user's part replaces a built-in one, so that a new built-in never changes what a board means. Otherwise the first stays.
    /// </summary>
    private bool MakeRoom<T>(List<PartType<T>> known, string name, string origin)
    {
        if (Find(known, name) is not { } earlier)
        {
            return true;
        }

        bool replaces = earlier.IsBuiltIn && origin != BuiltIn && known.Remove(earlier);
        problems.Add(replaces
            ? $"{origin}: '{name}' replaces the built-in part of that name"
            : $"{origin}: '{name}' is ignored, because {earlier.Origin} already has that name");
        return replaces;
    }

    private void Collect<T>(CompositionHost container, string origin, List<PartType<T>> known)
    {
        foreach (var export in container.GetExports<ExportFactory<T, IDictionary<string, object>>>())
        {
            string name = $"{export.Metadata[nameof(PartType<>.Name)]}";
            if (name.Length == 0 || name.Any(char.IsWhiteSpace))
            {
                Fail($"{origin}: '{name}' is ignored, because a part's name must be one word");
            }
            else if (MakeRoom(known, name, origin))
            {
                string summary = $"{export.Metadata[nameof(PartType<>.Summary)]}";
                known.Add(new(name, summary, origin, context => PartProvider.With(context, () => export.CreateExport().Value))
                {
                    Class = (Type)export.Metadata[nameof(PartType<>.Class)],
                });
            }
        }
    }
}
