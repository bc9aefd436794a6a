; Echoes four serial characters and has DMA copy a text after each, while the timer interrupts. All the chips feed one sum.
%include "common.inc"
        vector 0x20, tick
        send 0x63, 0x99                 ; port 1 out, ports 0 and 2 in
        send 0x43, 0x34, 0xB4           ; counter 0 ticks, and counter 2 counts reads of memory
        send 0x40, 600, 600 >> 8
        send 0x42, 0, 0
        send 0x20, 0x13
        send 0x21, 0x20, 0x01, 0xFE
        send 0x51, 0x4E, 0x05
        send 0x0B, 0x88, 0x85           ; channel 0 reads and channel 1 writes
        send 0x08, 0x01
        sti
        mov bp, 4
again:  in al, 0x51
        test al, 2
        jz again
        in al, 0x50
        out 0x50, al
        send 0x00, text - $$, (text - $$ + 0xFC00) >> 8
        send 0x02, 0x00, 0x04
        send 0x03, 11, 0
        send 0x09, 0x04
        in al, 0x62
        add [0x502], al
        dec bp
        jnz again
.drain: in al, 0x51
        test al, 4
        jz .drain
        send 0x43, 0x80
        in al, 0x42
        mov ah, al
        in al, 0x60
        add ax, [0x40A]
        add ax, [0x502]
        finish
tick:   push ax
        inc byte [0x500]
        mov al, [0x500]
        out 0x61, al
        send 0x20, 0x20
        pop ax
        iret
text:   db "stored state"
        end_rom
