using System.Text.Json;
using System.Text.Json.Serialization;

namespace CoSim.Conformance;

/// <summary>Reads a row of a capture, which is an array of mixed columns.</summary>
internal sealed class RowConverter : JsonConverter<CaptureRow>
{
    private const string Shape =
        "a row of cycles must be [ale, bus, segment, memory, io, ube, data, status, t-state, queue operation, queue byte]";

    // The labels of three columns, in the order of their codes on the pins.
    public static readonly string[] Statuses = ["INTA", "IOR", "IOW", "HALT", "CODE", "MEMR", "MEMW", "PASV"];
    public static readonly string[] Segments = ["ES", "SS", "CS", "DS", "--"];
    public static readonly string[] Queue = ["-", "F", "E", "S"];

    private static readonly string[] States = ["Ti", "T1", "T2", "T3", "Tw", "T4"];

    public override CaptureRow Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        Expect(reader.TokenType == JsonTokenType.StartArray);
        Number(ref reader);
        uint bus = Number(ref reader);
        string segment = Label(ref reader, Segments);
        Expect(reader.Read() && reader.TrySkip() && reader.Read() && reader.TrySkip());
        var (ube, data) = ((int)Number(ref reader), (ushort)Number(ref reader));
        var row = new CaptureRow(bus, segment, ube, data, Label(ref reader, Statuses), Label(ref reader, States), Label(ref reader, Queue));
        Number(ref reader);
        Expect(reader.Read() && reader.TokenType == JsonTokenType.EndArray);
        return row;
    }

    public override void Write(Utf8JsonWriter writer, CaptureRow value, JsonSerializerOptions options) => throw new NotSupportedException();

    private static uint Number(ref Utf8JsonReader reader) =>
        reader.Read() && reader.TokenType == JsonTokenType.Number && reader.TryGetUInt32(out uint value)
            ? value
            : throw new JsonException(Shape);

    /// <summary>A label that no chip could give is a fault in the file, and must not count against the core.</summary>
    private static string Label(ref Utf8JsonReader reader, string[] known)
    {
        Expect(reader.Read() && reader.TokenType == JsonTokenType.String);
        foreach (string label in known)
        {
            if (reader.ValueTextEquals(label))
            {
                return label;
            }
        }

        throw new JsonException($"'{reader.GetString()}' is not one of {string.Join(", ", known)}");
    }

    private static void Expect(bool condition)
    {
        if (!condition)
        {
            throw new JsonException(Shape);
        }
    }
}
