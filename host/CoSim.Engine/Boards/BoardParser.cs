using Tomlyn.Syntax;

namespace CoSim.Engine;

/// <summary>Turns a board file's TOML into tables that remember where everything was written.</summary>
internal sealed class BoardParser(string file)
{
    private const int SizeLimit = 1 << 20, DotLimit = 16;

    /// <summary>The tables that have had a heading or braces, and so cannot have another.</summary>
    private readonly HashSet<BoardTable> defined = [];

    public static BoardTable Load(string path, string kind = "board file") =>
        Parse(UserFile.ReadText(path, SizeLimit, $"{path}: the {kind}"), path);

    public static BoardTable Parse(string text, string path) => new BoardParser(path).Document(text);

    private BoardTable Document(string text)
    {
        var document = TomlText.Parse(text, file);
        var root = new BoardTable("", new Place(file));
        AddAll(root, document.KeyValues);
        foreach (var section in document.Tables)
        {
            string[] keys = Keys(section.Name!);
            var place = At(section.Span);
            var table = section is TableArraySyntax
                ? Append(Descend(root, keys[..^1], place), keys[^1], place)
                : Descend(root, keys, place);
            if (!defined.Add(table))
            {
                throw Twice(table.Path, table.Place, place);
            }

            AddAll(table, section.Items);
        }

        return root;
    }

    private void AddAll(BoardTable table, IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (var pair in pairs)
        {
            string[] keys = Keys(pair.Key!);
            var place = At(pair.Span);
            var owner = Descend(table, keys[..^1], place);
            if (!owner.Values.TryAdd(keys[^1], Value(owner, keys[^1], place, pair.Value!)))
            {
                throw Twice(owner, keys[^1], place);
            }
        }
    }

    private BoardValue Value(BoardTable owner, string key, Place place, ValueSyntax syntax) => new(key, place, syntax switch
    {
        IntegerValueSyntax integer => integer.Value,
        FloatValueSyntax real => real.Value,
        BooleanValueSyntax flag => flag.Value,
        StringValueSyntax text => Checked(text.Value ?? "", place),
        ArraySyntax array => array.Items.Select(item => Value(owner, key, At(item.Span), item.Value!)).ToList(),
        InlineTableSyntax inline => Inline(new BoardTable(owner.PathOf(key), place), inline),
        _ => throw place.Error($"'{key}' is a date or a time, and a board file has no use for one"),
    });

    private BoardTable Inline(BoardTable table, InlineTableSyntax syntax)
    {
        defined.Add(table);
        AddAll(table, syntax.Items.Select(item => item.KeyValue!));
        return table;
    }

    private static BoardTable Descend(BoardTable table, string[] keys, Place place)
    {
        foreach (string key in keys)
        {
            table.Values.TryAdd(key, new BoardValue(key, place, new BoardTable(table.PathOf(key), place)));
            var value = table.Values[key];
            table = value.Key == key && value.Items is [.., { Content: BoardTable inner }] ? inner : throw Twice(table, key, place);
        }

        return table;
    }

    private static BoardTable Append(BoardTable owner, string key, Place place)
    {
        owner.Values.TryAdd(key, new BoardValue(key, place, new List<BoardValue>()));
        var list = owner.Values[key].Content as List<BoardValue> ?? throw Twice(owner, key, place);
        var table = new BoardTable(owner.PathOf(key), place);
        list.Add(new BoardValue(key, place, table));
        return table;
    }

    private static CoSimException Twice(BoardTable owner, string key, Place place) =>
        Twice(owner.PathOf(key), owner.Values[key].Place, place);

    private static CoSimException Twice(string path, Place first, Place second) =>
        second.Error($"'{path}' is already given on line {first.Line} (letter case does not count)");

    private string[] Keys(KeySyntax key) => key.DotKeys.ChildrenCount <= DotLimit
        ? [Name(key.Key!), .. key.DotKeys.Select(dotted => Name(dotted.Key!))]
        : throw At(key.Span).Error($"this key nests too deeply: the limit is {DotLimit} dots");

    private string Name(BareKeyOrStringValueSyntax key) =>
        Checked((key is StringValueSyntax quoted ? quoted.Value : ((BareKeySyntax)key).Key!.Text) ?? "", At(key.Span));

    private static string Checked(string text, Place place) =>
        text.Contains(TomlText.Undecoded) ? throw place.Error("this has a character that is not UTF-8; save the file as UTF-8") : text;

    private Place At(SourceSpan span) => TomlText.At(file, span);
}
