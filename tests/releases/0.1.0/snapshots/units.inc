; Uses the units on a V40, a V50 or a V53A, whichever the file that includes it defines.
; The timer interrupts three times, and each tick is reported on the serial line. Then DMA sends a text to the console.
        bits 16
        org 0

%ifdef V40
STEP    equ 1                   ; a unit's registers are at consecutive addresses
%elifdef V50
STEP    equ 2                   ; or on the low lane of a 16-bit bus
%elifdef V53A
STEP    equ 2
%else
%fatal "choose a chip with -DV40, -DV50 or -DV53A"
%endif

DMAU    equ 0x00
ICU     equ 0x20
TCU     equ 0x40
SCU     equ 0x60
CONSOLE equ 0xE8
TICK    equ 0x20                ; the vector of the ICU's input 0
ROM     equ 0xFF000
ticks   equ 0x400

%macro put 2                    ; port, byte
        mov dx, %1
        mov al, %2
        out dx, al
%endmacro

start:  xor ax, ax
        mov ds, ax
        mov ss, ax
        mov sp, 0x1000
        mov word [4 * TICK], on_tick
        mov [4 * TICK + 2], cs

        ; A reset leaves every cycle with the most wait states, and no unit in the I/O space.
%ifdef V53A
        put 0xFFF4, 0x00        ; WCY2, WCY3: none for RAM, one for ROM and I/O
        put 0xFFF5, 0x11
        put 0xFFF6, 0x10        ; WCY4: one for DMA
        put 0xFFE9, 4           ; BRC: X1 / 2 / 4 / 16 bits a second
        put 0xFFFE, 0x10        ; SCTL: the baud-rate generator clocks the SCU
%else
        put 0xFFF5, 0x50        ; WCY1: none for RAM, one for ROM and I/O
        put 0xFFF6, 0x04        ; WCY2: one for DMA
        put 0xFFFE, 0x02        ; OPCN: RxD and TxD have the pins of DMA channel 3
%endif
        put 0xFFF2, 0x8F        ; RFC: refresh is on
        put 0xFFFC, 0           ; OPHA, DULA, IULA, TULA, SULA: where the units go
        put 0xFFFB, DMAU
        put 0xFFFA, ICU
        put 0xFFF9, TCU
        put 0xFFF8, SCU
        put 0xFFFD, 0x0F        ; OPSEL: all four

        put TCU + 3 * STEP, 0x56        ; counter 1, a square wave of 2 counts, is the V40's serial clock
        put TCU + 1 * STEP, 2
        put SCU + 2 * STEP, 0x4E        ; 8 bits, no parity, one stop bit, 16 clocks a bit
        put SCU + 1 * STEP, 0x01        ; send

        put TCU + 3 * STEP, 0x34        ; counter 0: a tick every 2,000 counts
        put TCU, 2000 & 0xFF
        put TCU, 2000 >> 8
        put ICU, 0x13                   ; edges, no slave
        put ICU + STEP, TICK
        put ICU + STEP, 0x01
        put ICU + STEP, 0xFE            ; only input 0
        sti

        mov bl, 0
.wait:  hlt
        cmp [ticks], bl
        je .wait
        inc bl
        mov si, tick
        call send
        cmp bl, 3
        jne .wait
        put ICU + STEP, 0xFF

        ; The board wires TOUT2 to DMARQ1. In mode 0 it rises once, after the last serial character has left.
        put TCU + 3 * STEP, 0xB0
        put TCU + 2 * STEP, 1000 & 0xFF
        put TCU + 2 * STEP, 1000 >> 8
        put DMAU + 1, 1                 ; channel 1
        mov ax, moved.end - moved - 1
        out DMAU + 2, ax
        mov ax, (ROM & 0xFFFF) + moved
        out DMAU + 4, ax
        put DMAU + 6, ROM >> 16
        put DMAU + 10, 0x88             ; a block, from memory to I/O
        put DMAU + 15, 0x0D
.busy:  in al, DMAU + 11
        test al, 0x02                   ; its terminal count
        jz .busy
        put CONSOLE + 1, 0
        hlt

send:   in al, SCU + 1 * STEP
        test al, 0x01
        jz send
        cs lodsb
        out SCU, al
        cmp al, 10
        jne send
        ret

on_tick:
        push ax
        inc byte [ticks]
        mov al, 0x20
        out ICU, al
        pop ax
        iret

tick:   db "tick", 10
moved:  db "moved by DMA", 10
.end:

        times 0xFF0 - ($ - $$) db 0xFF
        jmp ROM >> 4:start
        times 0x1000 - ($ - $$) db 0xFF
