; Asks for a digit over the UART, waits for that many timer interrupts, and reports success.
        bits 16
        cpu 186
        org 0

ROM_SEGMENT     equ 0xFF00
UART_DATA       equ 0x40
UART_STATUS     equ 0x41
TX_BUSY         equ 1
RX_FULL         equ 2
TIMER_PERIOD    equ 0x50        ; two bytes
TIMER_CONTROL   equ 0x52
TIMER_VECTOR    equ 0x53
CONSOLE_EXIT    equ 0xE9
TICK_VECTOR     equ 0x20
ticks           equ 0x400       ; a byte of RAM

start:  xor ax, ax
        mov ds, ax
        mov ss, ax
        mov sp, 0x1000
        mov word [TICK_VECTOR * 4], tick
        mov [TICK_VECTOR * 4 + 2], cs

        mov si, question
        call print
        call receive
        call send
        sub al, '0'
        mov bl, al
        mov si, newline
        call print

        mov al, TICK_VECTOR
        out TIMER_VECTOR, al
        mov ax, 2000
        out TIMER_PERIOD, ax
        mov al, 1
        out TIMER_CONTROL, al
        sti

.sleep: hlt
        mov si, ticked
        call print
        mov al, [ticks]
        add al, '0'
        call send
        mov si, newline
        call print
        cmp [ticks], bl
        jb .sleep

        cli
        mov si, goodbye
        call print
        call drain
        xor al, al
        out CONSOLE_EXIT, al
        hlt

; The acknowledge has already cleared the timer's request.
tick:   inc byte [ticks]
        iret

; Sends the text at CS:SI, up to its zero.
print:  cs lodsb
        test al, al
        jz .done
        call send
        jmp print
.done:  ret

send:   call drain
        out UART_DATA, al
        ret

drain:  push ax
.busy:  in al, UART_STATUS
        test al, TX_BUSY
        jnz .busy
        pop ax
        ret

receive:
        in al, UART_STATUS
        test al, RX_FULL
        jz receive
        in al, UART_DATA
        ret

question:       db "Hello from a V20. How many ticks? ", 0
ticked:         db "tick ", 0
goodbye:        db "Done."
newline:        db 10, 0

        times 0xFF0 - ($ - $$) db 0xFF
        jmp ROM_SEGMENT:start   ; The CPU starts here, at FFFF0.
