namespace CoSim.Sdk;

/// <summary>
/// A core or a device implements this if firmware can make it ignore inputs, as an interrupt controller's mask does. A run whose CPU has
/// halted then ends although a timer goes on behind the mask.
/// </summary>
public interface IInputMasks
{
    /// <summary>
    /// Whether no change on a pin can move the part's outputs, or wake it, until firmware changes its registers. It is asked while the CPU
    /// is halted, and must change nothing. False is always safe.
    /// </summary>
    /// <param name="input">The name of the input, as the part declared it.</param>
    /// <param name="bit">Which of its pins, with 0 for the lowest.</param>
    bool IsMasked(string input, int bit);
}
