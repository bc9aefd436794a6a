; Collects eight samples by DMA, copies them as words above 64K with a second transfer, and prints the copy.
        cpu 186
        bits 16
        org 0

ROM_SEGMENT     equ 0xFF00
ROM_SIZE        equ 0x1000
PIC             equ 0x20
TIMER           equ 0x40
PORTS           equ 0x60
DMA             equ 0x80
CONSOLE         equ 0xE8

FIRST_VECTOR    equ 0x20
SAMPLES         equ 8
COPY            equ 0x10000

        absolute 0x400
letter: resb 1
ended:  resb 1                          ; the channels that have ended
buffer: resb SAMPLES
STACK   equ 0x800

; send PORT, BYTE...
%macro send 2-*
    %assign port %1
    %rep %0 - 1
        %rotate 1
        mov al, (%1) & 0xFF
        out port, al
    %endrep
%endmacro

; channel NUMBER, ADDRESS, TRANSFERS, MODE
%macro channel 4
        send DMA + 1, %1
        mov ax, %3 - 1
        out DMA + 2, ax
        mov ax, (%2) & 0xFFFF
        out DMA + 4, ax
        send DMA + 6, (%2) >> 16
        send DMA + 10, %4
%endmacro

        section .text
start:  xor ax, ax
        mov ds, ax
        mov ss, ax
        mov sp, STACK
        mov byte [letter], 'A'
        mov byte [ended], 0
        mov word [4 * FIRST_VECTOR], on_tick
        mov word [4 * FIRST_VECTOR + 2], cs
        mov word [4 * FIRST_VECTOR + 4], on_end
        mov word [4 * FIRST_VECTOR + 6], cs

        send PORTS + 6, 0xB0, 0x09      ; port 0 strobed in, port 1 out; port 0 may make requests
        send DMA, 0x03                  ; reset, with a 16-bit bus
        channel 2, buffer, SAMPLES, 0x44 ; single transfers, I/O to memory
        send DMA + 15, 0x0B
        send TIMER + 6, 0x34, 0x74      ; counters 0 and 1 in mode 2
        send PIC, 0x13                  ; edges, no slave
        send PIC + 2, FIRST_VECTOR, 0x03, 0xFC ; vectors, with self-finish; only inputs 0 and 1

        send TIMER, 250, 0              ; a letter every 125 microseconds
        send TIMER + 2, 375, 375 >> 8   ; the first sample between two letters,
        send TIMER + 2, 500, 500 >> 8   ; and then one for every second letter
        mov bl, 1 << 2
        call await

        channel 0, buffer, SAMPLES / 2, 0x81 ; blocks of words
        channel 1, COPY, SAMPLES / 2, 0x81
        send DMA + 8, 0x01              ; memory to memory
        send DMA + 14, 0x01             ; which channel 0 starts
        mov bl, 1 << 1
        call await

        push COPY >> 4
        pop ds
        xor si, si
        mov cx, SAMPLES
        mov dx, CONSOLE
        cld
        rep outsb
        send CONSOLE, 10
        send CONSOLE + 1, 0
        hlt

; Halts until the channel in BL has ended, and returns with interrupts off.
await:  cli
        test [ended], bl
        jnz .done
        sti
        hlt
        jmp await
.done:  ret

on_tick:
        push ax
        mov al, [letter]
        out PORTS + 2, al
        inc byte [letter]
        pop ax
        iret

on_end: push ax
        in al, DMA + 11
        or [ended], al
        pop ax
        iret

        times ROM_SIZE - 16 - ($ - $$) db 0xFF
        jmp ROM_SEGMENT:start
        times ROM_SIZE - ($ - $$) db 0xFF
