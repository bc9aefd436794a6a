using System.Reflection;

namespace CoSim.Peripherals.Tests.Releases;

/// <summary>
/// The folders of tests/releases, which hold what each release wrote and every later one must read. tests/releases/store writes the folder
/// of the version being built, and never that of another.
/// </summary>
internal static class Release
{
    private static readonly string Root = Repo.File("tests", "releases");

    /// <summary>Whether tests/releases/store is running the tests.</summary>
    public static bool Storing { get; } = Environment.GetEnvironmentVariable("COSIM_STORE_RELEASE") == "1";

    public static string Current { get; } =
        Path.Combine(Root, typeof(Core).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion);

    /// <summary>The files of all releases that match, relative to tests/releases.</summary>
    public static TheoryData<string> Files(string folder, string pattern) =>
    [
        .. Directory.GetDirectories(Root)
            .SelectMany(release => Directory.GetFiles(Path.Combine(release, folder), pattern))
            .Select(file => Path.GetRelativePath(Root, file)).Order(StringComparer.Ordinal),
    ];

    public static string PathOf(string file) => Path.Combine(Root, file);

    /// <summary>Fails if anything that a release listed in a file is gone, or has another layout under the same version.</summary>
    public static void HoldLayouts(string file, IEnumerable<Layout> layouts)
    {
        var current = layouts.ToDictionary(layout => layout.Name);
        if (Storing)
        {
            File.WriteAllLines(Path.Combine(Current, file), current.Values.Select(layout => layout.ToString()));
        }

        Assert.True(File.Exists(Path.Combine(Current, file)), $"This version has no {file} yet. Run tests/releases/store.");
        string[] faults =
        [
            .. from listing in Directory.GetFiles(Root, file, SearchOption.AllDirectories)
               from stored in File.ReadLines(listing).Select(Layout.Parse)
               let now = current.GetValueOrDefault(stored.Name)
               where now is null || (now.Version <= stored.Version && now != stored)
               select $"{Path.GetRelativePath(Root, listing)} has\n  {stored}\nand now it is\n  {now?.ToString() ?? "gone"}",
        ];
        Assert.True(
            faults.Length == 0,
            "Stored snapshots would change their meaning: raise the version and write a migration. Only if every stored byte means what "
            + $"it did, as after a rename, put the new line in the listing instead.\n{string.Join('\n', faults)}");
    }
}

/// <summary>One thing that snapshots rely on, with the version that marks it in them.</summary>
internal sealed record Layout(string Name, int Version, string Text)
{
    public static Layout Parse(string line) => line.Split(" | ") is [var name, var version, var text]
        ? new(name, int.Parse(version), text)
        : throw new FormatException($"'{line}' is not 'name | version | layout'");

    public override string ToString() => $"{Name} | {Version} | {Text}";
}
