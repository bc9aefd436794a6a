; A ROM of 1K at FFC00, with a stack, "send PORT, BYTE..." and "vector N, LABEL". Its program ends with "finish".
        cpu 186
        bits 16
        org 0

%macro send 2-*
    %assign port %1
    %rep %0 - 1
        %rotate 1
        mov al, (%1) & 0xFF
        out port, al
    %endrep
%endmacro

%macro vector 2
        mov word [4 * %1], %2
        mov [4 * %1 + 2], cs
%endmacro

; Prints AX as four letters, and ends the run.
%macro finish 0
        mov bx, ax
        mov cx, 4
%%next: rol bx, 4
        mov al, bl
        and al, 15
        add al, 'a'
        out 0xE8, al
        loop %%next
        send 0xE9, 0
        hlt
%endmacro

%macro end_rom 0
        times 0x3F0 - ($ - $$) db 0xFF
        jmp 0xFFC0:0
        times 0x400 - ($ - $$) db 0xFF
%endmacro

        xor ax, ax
        mov ds, ax
        mov es, ax
        mov ss, ax
        mov sp, 0x800
