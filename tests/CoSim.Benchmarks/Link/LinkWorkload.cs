using CoSim.Tests.Support;

namespace CoSim.Benchmarks;

/// <summary>
/// A V20 that loads, adds, stores and pushes, while the RTL interrupts it every 4,000 clocks; the handler reads a port and writes one.
/// With rtl.toml and MEMORY defined, all memory is in the RTL too. With WAITS, the RTL adds a wait state to every cycle.
/// </summary>
internal static class LinkWorkload
{
    /// <summary>Gives what runs it for a number of clocks.</summary>
    public static Func<long, Outcome> Sim(Scratch scratch, string board, params string[] options) =>
        clocks => Tool.Cosim(scratch.Folder, ["sim", board, "tb.v", "--clocks", $"{clocks}", .. options]);

    public static void Write(Scratch scratch)
    {
        byte[] image = Tool.Nasm("""
            times 0x80 db 0
            dw handler, 0
            times 0x400 - ($ - $$) db 0
            start: mov sp, 0xF00
                   sti
            again: mov ax, [0x800]
                   add ax, bx
                   mov [0x802], ax
                   push ax
                   pop bx
                   jmp again
            handler: push ax
                   in al, 0x40
                   out 0x41, al
                   pop ax
                   iret
            times 0xFF0 - ($ - $$) db 0
                   jmp 0:start
            times 0x1000 - ($ - $$) db 0
            """);
        scratch.Write("image.bin", image);
        scratch.Write("image.txt", string.Join('\n', image.Select(value => $"{value:x2}")) + "\n");
        const string Common = "cpu.type = 'v20'\ndevices.port = { type = 'rtl', io = { base = 0x40, size = 2 } }\n";
        scratch.Write(
            "board.toml",
            Common + "devices.ram = { type = 'ram', memory = { base = 0, size = '1M' }, mirror = '4K', image = 'image.bin' }");
        scratch.Write("rtl.toml", Common + "devices.ram = { type = 'rtl', memory = { base = 0, size = '1M' } }");
        scratch.Write("tb.v", """
            module tb;
              reg clk = 0, reset = 1, interrupt = 0;
              always #5 clk = !clk;
              initial #100 reset = 0;
              wire [7:0] ad;
              wire [19:8] a;
              wire astb, rd_n, wr_n, io, intak_n;
            `ifdef WAITS
              reg [1:0] strobed = 0;
              always @(posedge clk) strobed <= rd_n && wr_n ? 2'b00 : {strobed[0], 1'b1};
              wire ready = strobed != 2'b01;
            `else
              wire ready = 1;
            `endif
              cosim_v20 cpu (.CLK(clk), .RESET(reset), .READY(ready), .NMI(1'b0), .INT(interrupt), .POLL_N(1'b0), .HLDRQ(1'b0),
                .AD(ad), .A(a), .ASTB(astb), .RD_N(rd_n), .WR_N(wr_n), .IO_M(io), .INTAK_N(intak_n));
              reg [11:0] address = 0, count = 0;
              reg [7:0] port = 0;
              always @(negedge astb) address <= {a[11:8], ad};
              always @(posedge clk) begin
                count <= count == 3999 ? 12'd0 : count + 12'd1;
                if (!intak_n) interrupt <= 0;
                else if (count == 3999) interrupt <= 1;
                if (io && !wr_n && address == 12'h41) port <= ad + 8'd1;
              end
              assign ad = !intak_n ? 8'h20 : io && !rd_n && address == 12'h40 ? port : 8'bz;
            `ifdef MEMORY
              reg [7:0] memory[0:4095];
              initial $readmemh("image.txt", memory);
              always @(posedge clk) if (!io && !wr_n) memory[address] <= ad;
              assign ad = !io && !rd_n ? memory[address] : 8'bz;
            `endif
            `ifdef RECORD
              integer file = $fopen("pins.txt");
              always @(clk) #1 $fdisplay(file, "%b", cpu.cosim_driven);
            `endif
            endmodule
            """);
    }
}
