using System.Reflection;
using System.Security.Cryptography;
using System.Text;
using CoSim.Cores.S1C88;
using CoSim.Cores.VSeries;
using CoSim.Engine;
using VStep = CoSim.Cores.VSeries.Step;
using VUnit = CoSim.Cores.VSeries.ExecutionUnit;

namespace CoSim.Peripherals.Tests.Releases;

/// <summary>
/// A snapshot holds the number of the step that the CPU is at, so a step that moves would go on as another with no error. Each line of a
/// listing is a digest of the steps of sixteen opcodes.
/// </summary>
public sealed class StepLayoutTests
{
    private const int Row = 16;

    [Fact]
    public void The_V_series_steps_change_only_with_the_cores_version()
    {
        var cores = CatalogOf<VSeriesCore>().Cores.OrderBy(type => type.Name, StringComparer.Ordinal)
            .Select(type => (type.Name, Core: CoreDescription.Of(type).Sample)).DistinctBy(model => SetOf(model.Core));

        Release.HoldLayouts(
            "v-series-steps.txt", cores.SelectMany(model => LayoutsOf(model.Name, VersionOf(model.Core), SetOf(model.Core))));
    }

    [Fact]
    public void The_S1C88s_steps_change_only_with_the_cores_version()
    {
        int version = VersionOf(CoreDescription.Named(CatalogOf<S1C88Core>(), "s1c88").Sample);
        static string Describe(Instruction sequence) =>
            string.Join(' ', sequence.Steps.Select(step => $"{step.Kind}:{step.Cell.Word}:{step.Cell.Mask}:{step.Operand}:{step.Byte}"));

        Release.HoldLayouts(
            "s1c88-steps.txt",
            from model in Enumerable.Range(0, Model.Largest + 1).Select(number => new Model(number))
            from row in Sequences.For(model).Chunk(Row).Index()
            select new Layout($"{model}, sequences {row.Index:X2}x", version, Digest(row.Item.Select(Describe))));
    }

    /// <summary>The built-in catalog has its own copy of each plugin, whose types are not the ones that this test knows.</summary>
    private static PartCatalog CatalogOf<T>()
    {
        var catalog = new PartCatalog();
        catalog.Add(typeof(T).Assembly.GetTypes(), "test");
        return catalog;
    }

    private static IEnumerable<Layout> LayoutsOf(string model, int version, InstructionSet set)
    {
        Routine[] own = [set.Reset, set.NextInstruction, set.ModRm, set.Nmi, set.Int, set.SingleStep];
        yield return new($"{model}, routines with no opcode", version, Digest(own.Select(Describe)));
        for (int page = 0; page <= (set.Dialect.Emulates ? InstructionSet.EmulationExtendedPage : InstructionSet.ExtendedPage); page++)
        {
            for (int row = 0; row < Row; row++)
            {
                var routines =
                    from code in Enumerable.Range(row * Row, Row)
                    let opcode = set.Page(page)[code]
                    from member in opcode.Group ?? [opcode]
                    from inMemory in (bool[])(opcode.HasModRm ? [false, true] : [false])
                    select Describe(member.RoutineFor(inMemory));
                yield return new($"{model}, page {page}, opcodes {row:X}x", version, Digest(routines));
            }
        }
    }

    /// <summary>Clocks are left out, because a step means the same when they are corrected.</summary>
    private static string Describe(Routine routine) =>
        string.Join(' ', routine.Steps.Select(step => $"{step.Id}:{step.Kind}>{step.Next?.Id}/{step.Otherwise?.Id}:{ValuesOf(step)}"));

    /// <summary>Which of the values that a routine keeps between steps the step's own code names.</summary>
    private static string ValuesOf(VStep step) => string.Join(
        ',',
        new Delegate?[] { step.Condition, step.Clocks, step.Target, step.Action }.OfType<Delegate>()
            .SelectMany(code => MethodCode.Mentions(code.Method)).OfType<FieldInfo>()
            .Where(field => field.DeclaringType == typeof(VUnit) && field is { IsPublic: true, FieldType.IsPrimitive: true })
            .Select(field => field.Name).Distinct().Order(StringComparer.Ordinal));

    private static InstructionSet SetOf(Core core) =>
        ((VUnit)typeof(VSeriesCore).GetField("unit", BindingFlags.NonPublic | BindingFlags.Instance)!.GetValue(core)!).Set;

    /// <summary>A core's state starts with it.</summary>
    private static int VersionOf(Core core)
    {
        var state = new StateWriter();
        core.Serialize(state);
        return BitConverter.ToInt32(state.Written.Span);
    }

    private static string Digest(IEnumerable<string> lines) =>
        Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', lines))), 0, 4);
}
