using System.Reflection;
using System.Reflection.Emit;

namespace CoSim.Peripherals.Tests.Releases;

/// <summary>Reads what a compiled method names.</summary>
internal static class MethodCode
{
    private static readonly Dictionary<short, OpCode> Codes =
        typeof(OpCodes).GetFields().Select(field => (OpCode)field.GetValue(null)!).ToDictionary(code => code.Value);

    /// <summary>Its fields, its methods and its small integers, in the order of its code.</summary>
    public static IEnumerable<object> Mentions(MethodInfo method)
    {
        byte[] body = method.GetMethodBody()?.GetILAsByteArray() ?? [];
        for (int at = 0; at < body.Length;)
        {
            var code = Codes[body[at] == 0xFE ? (short)(0xFE00 | body[at + 1]) : body[at]];
            at += code.Size;
            if (code.OperandType is OperandType.InlineField or OperandType.InlineMethod)
            {
                yield return method.Module.ResolveMember(BitConverter.ToInt32(body, at))!;
            }
            else if (code.Value >= OpCodes.Ldc_I4_0.Value && code.Value <= OpCodes.Ldc_I4_S.Value)
            {
                yield return code == OpCodes.Ldc_I4_S ? (sbyte)body[at] : code.Value - OpCodes.Ldc_I4_0.Value;
            }

            at += code.OperandType switch
            {
                OperandType.InlineNone => 0,
                OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
                OperandType.InlineVar => 2,
                OperandType.InlineI8 or OperandType.InlineR => 8,
                OperandType.InlineSwitch => 4 + (4 * BitConverter.ToInt32(body, at)),
                _ => 4,
            };
        }
    }
}
