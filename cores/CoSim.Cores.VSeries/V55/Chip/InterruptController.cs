using System.Numerics;
using System.Runtime.CompilerServices;

namespace CoSim.Cores.VSeries.V55;

/// <summary>
/// The on-chip interrupt controller. A source is known by its vector, n, and has the register ICn:
/// <code>  7 request   6 mask   5 macro service   4 bank switch   1-0 priority, with 0 the highest</code>
/// Offsets count from MK0, at FFEC0.
/// </summary>
internal struct InterruptController
{
    public const byte NmiVector = 2, WatchdogVector = 8;

    private const int Request = 0x80, Mask = 0x40, MacroService = 0x20, BankSwitch = 0x10, Priority = 0x03;
    private const int Ispr = 4, Imc = 5, NoNesting = 0x80, TableShift = 0x03, LowestPriority = 3;

    /// <summary>A bit for each vector that has a register: 9-14, 16-32, 36 and 37.</summary>
    private const ulong Sources = (0x3FUL << 9) | (0x1FFFFUL << 16) | (3UL << 36);
    private const ulong NonMaskable = (1UL << NmiVector) | (1UL << WatchdogVector);

    /// <summary>MK0 and MK1 show the masks of the 32 vectors from this one on.</summary>
    private const int FirstMasked = 8;

    private Controls controls;
    private ulong levels, urgent;
    private byte inService, mode;

    /// <summary>The vector of the maskable request that the CPU may take now, or 0.</summary>
    public byte Winner { get; private set; }

    public readonly bool HasNonMaskable => urgent != 0;

    public readonly bool WinnerSwitchesBank => (controls[Winner] & BankSwitch) != 0;

    public readonly bool WinnerWantsMacroService => (controls[Winner] & MacroService) != 0;

    public static bool HasRegister(uint offset) => offset <= Imc || IsSource(offset);

    public static bool IsMaskRegister(uint offset) => offset < Ispr;

    /// <summary>Whether a request would win, as its mask and the priorities in service stand.</summary>
    public readonly bool Accepts(int vector) =>
        (controls[vector] & Mask) == 0 && (controls[vector] & Priority) < BitOperations.TrailingZeroCount(inService);

    public void Reset()
    {
        ((Span<byte>)controls).Fill(Mask | LowestPriority);
        (urgent, inService, mode, Winner) = (0, 0, NoNesting, 0);
    }

    /// <summary>Takes the request lines, one for each vector. A rising edge is a request.</summary>
    public void Sample(ulong lines)
    {
        ulong risen = lines & ~levels;
        levels = lines;
        urgent |= risen & NonMaskable;
        for (risen &= Sources; risen != 0; risen &= risen - 1)
        {
            controls[BitOperations.TrailingZeroCount(risen)] |= Request;
            Arbitrate();
        }
    }

    /// <summary>Takes the <see cref="Winner"/> into service, and gives the number of its entry in the vector table.</summary>
    public byte Accept()
    {
        byte vector = Winner;
        int priority = controls[vector] & Priority;
        controls[vector] &= ~Request & 0xFF;
        inService |= (byte)(priority == LowestPriority && (mode & NoNesting) == 0 ? 0 : 1 << priority);
        Arbitrate();
        return EntryOf(vector);
    }

    /// <summary>The same for NMI or, after it, the watchdog. They leave ISPR alone.</summary>
    public byte AcceptNonMaskable()
    {
        int vector = BitOperations.TrailingZeroCount(urgent);
        urgent &= urgent - 1;
        return EntryOf(vector);
    }

    /// <summary>Ends the service of the highest priority.</summary>
    public void Finish()
    {
        inService &= (byte)(inService - 1);
        Arbitrate();
    }

    public readonly byte Read(uint offset)
    {
        if (!IsMaskRegister(offset))
        {
            return offset switch { Ispr => inService, Imc => mode, _ => controls[(int)offset] };
        }

        int masks = 0;
        for (int bit = 0; bit < 8; bit++)
        {
            masks |= (controls[VectorOf(offset, bit)] & Mask) != 0 ? 1 << bit : 0;
        }

        return (byte)masks;
    }

    /// <summary>Writes a register. ISPR cannot be written.</summary>
    public void Write(uint offset, byte value)
    {
        if (IsMaskRegister(offset))
        {
            for (int bit = 0; bit < 8; bit++)
            {
                int vector = VectorOf(offset, bit);
                bool masked = ((value >> bit) & 1) != 0 || !IsSource((uint)vector);
                controls[vector] = (byte)((controls[vector] & ~Mask) | (masked ? Mask : 0));
            }
        }
        else if (offset == Imc)
        {
            mode = value;
        }
        else if (offset != Ispr)
        {
            controls[(int)offset] = (byte)(value & (Request | Mask | MacroService | BankSwitch | Priority));
        }

        Arbitrate();
    }

    private static bool IsSource(uint vector) => vector < 64 && ((Sources >> (int)vector) & 1) != 0;

    private static int VectorOf(uint maskOffset, int bit) => FirstMasked + (8 * (int)maskOffset) + bit;

    /// <summary>IMC moves the entries from the watchdog's on up the table, in steps of 100H bytes.</summary>
    private readonly byte EntryOf(int vector) => (byte)(vector < WatchdogVector ? vector : vector + (0x40 * (mode & TableShift)));

    /// <summary>A request must outrank every priority that is in service. Among equals, the lowest vector wins.</summary>
    private void Arbitrate()
    {
        int bar = BitOperations.TrailingZeroCount(inService);
        Winner = 0;
        for (ulong left = Sources; left != 0; left &= left - 1)
        {
            int vector = BitOperations.TrailingZeroCount(left), control = controls[vector];
            if ((control & (Request | Mask)) == Request && (control & Priority) < bar)
            {
                (Winner, bar) = ((byte)vector, control & Priority);
            }
        }
    }

    [InlineArray(FirstMasked + 32)]
    private struct Controls
    {
        private byte first;
    }
}
