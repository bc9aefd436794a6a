; Each tick of the timer has DMA send a text to the console, while the CPU multiplies, pushes and calls.
        org 0
        dw start, 0, 0, tick, copied
        org 20H
start:  ld sp,#800H
        ld br,#0F0H
        ld [br:14H],#09H
        ld [br:11H],#03H
        ld [br:22H],#250
        ld [br:26H],#1
        ld [br:20H],#07H
        ld sc,#0
        ld hl,#1234H
again:  cars mix
        ld a,[402H]
        cp a,#3
        jrs nz,again
        ld a,[400H]
        and a,#0FH
        add a,#'a'
        ld [br:00H],a
        ld [br:01H],#0
        halt
mix:    push ale
        ld hl,[400H]
        ld a,#37
        mlt
        inc hl
        ld [400H],hl
        pop ale
        ret
tick:   push ba
        ld [br:21H],#1
        ld ba,#text
        ld [0F030H],ba
        ld [br:34H],#0F0H
        ld [br:36H],#3
        ld [br:38H],#0DH
        pop ba
        rete
copied: push hl
        ld [br:39H],#1
        ld hl,#402H
        inc [hl]
        pop hl
        rete
text:   db "DMA"
