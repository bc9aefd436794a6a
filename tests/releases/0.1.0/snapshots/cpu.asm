; Long instructions with odd words, a trap and an NMI, all of which feed one sum.
%include "common.inc"
        vector 2, trap
        vector 0x40, trap
        mov bp, 0x700
        mov byte [0x600], 3
        mov ax, 0x1234
again:  mov si, text
        mov di, 0x401
        mov cx, 6
        rep cs movsw
        pusha
        enter 4, 2
        int 0x40
        leave
        popa
        add [0x403], ax
        mul word [0x403]
        add ax, [0x409]
        add ax, [0x500]
        dec byte [0x600]
        jnz again
        finish
trap:   add word [0x500], 0x0123
        iret
text:   db "stored state"
        end_rom
