namespace CoSim.Engine;

/// <summary>A kind of core, device or trace format that some plugin exports.</summary>
/// <param name="Name">The name that selects it.</param>
/// <param name="Summary">One line about it.</param>
/// <param name="Origin">The plugin's file.</param>
/// <param name="Factory">Makes one, given its context.</param>
internal sealed record PartType<T>(string Name, string Summary, string Origin, Func<object, T> Factory)
{
    /// <summary>Its class, if that has been loaded to discover it.</summary>
    public Type? Class { get; init; }

    public bool IsBuiltIn => Origin == PartCatalog.BuiltIn;

    public T Create(object context)
    {
        try
        {
            return Factory(context);
        }
        catch (Exception error) when (error is not CoSimException)
        {
            throw new CoSimException(
                ExitStatus.Broken, $"{Origin}: the constructor of '{Name}' failed with {PluginFault.Describe(error)}", error);
        }
    }
}
