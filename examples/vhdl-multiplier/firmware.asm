; Has the VHDL multiply two numbers, prints the product, and checks it against the CPU's own.
        bits 16
        cpu 186
        org 0

MULTIPLIER      equ 0x40
CONSOLE         equ 0xE8
CONSOLE_EXIT    equ 0xE9

start:  mov sp, 0x1000
        mov si, sum
        mov cx, sum_end - sum
        mov dx, CONSOLE
        rep cs outsb

        mov ax, 45 << 8 | 123
        out MULTIPLIER, ax
        in ax, MULTIPLIER       ; READY stays low until the product is there.
        mov di, ax
        call decimal
        mov al, 10
        out CONSOLE, al

        mov al, 123
        mov ah, 45
        mul ah
        sub ax, di
        or al, ah
        out CONSOLE_EXIT, al
        hlt

; Prints AX.
decimal:
        xor dx, dx
        mov bx, 10
        div bx
        push dx
        test ax, ax
        jz .digit
        call decimal
.digit: pop ax
        add al, '0'
        out CONSOLE, al
        ret

sum:    db "123 x 45 = "
sum_end:

        times 0xF0 - ($ - $$) db 0xFF
        jmp 0xFFF0:start        ; The CPU starts here, at FFFF0.
