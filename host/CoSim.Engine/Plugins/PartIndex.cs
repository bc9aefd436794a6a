using System.Reflection;
using System.Text;

namespace CoSim.Engine;

/// <summary>
/// What MEF finds in the built-in plugins, as the build noted it beside them. Discovery loads every class of every plugin, which would be
/// a quarter of a short run; with the index, a run loads only the parts that its board has.
/// </summary>
internal sealed class PartIndex
{
    private static readonly string IndexFile = Path.Combine(PluginLoadContext.BuiltInFolder, "parts.tsv");

    private readonly string[] lines = Encoding.UTF8.GetString(File.ReadAllBytes(IndexFile)).Split('\n');

    public static bool Exists => File.Exists(IndexFile);

    public static string Text(PartCatalog found) => Lines(found.Cores) + Lines(found.Devices) + Lines(found.TraceFormats);

    /// <summary>Leaves a file that is right alone, because a run may be reading it.</summary>
    public static void Write(PartCatalog found)
    {
        string text = found.Problems is [var problem, ..] ? throw new CoSimException(ExitStatus.Broken, problem) : Text(found);
        if (!Exists || File.ReadAllText(IndexFile) != text)
        {
            File.WriteAllText(IndexFile, text);
        }
    }

    /// <summary>Adds the parts of one kind.</summary>
    public void AddTo<T>(List<PartType<T>> types)
    {
        foreach (string line in lines)
        {
            if (line.Split('\t', 5) is [var kind, var name, var file, var token, var summary] && kind == typeof(T).Name)
            {
                types.Add(new(name, summary, PartCatalog.BuiltIn, context => (T)PartClasses.Construct(Load(file, token), context)));
            }
        }
    }

    private static string Lines<T>(IEnumerable<PartType<T>> types) => string.Concat(types.Select(type =>
        $"{typeof(T).Name}\t{type.Name}\t{type.Class!.Module.Name}\t{type.Class.MetadataToken}\t{type.Summary}\n"));

    /// <summary>
    /// Finds a class by its number, because the code that parses a name is not precompiled. These plugins have no libraries of their own,
    /// so they do without the cost of a load context.
    /// </summary>
    private static Type Load(string file, string token)
    {
        string path = Path.Combine(PluginLoadContext.BuiltInFolder, file);
        var formats = typeof(Tracing.TraceTarget).Module;
        return (file == formats.Name ? formats : Assembly.LoadFrom(path).ManifestModule).ResolveType(int.Parse(token));
    }
}
