/* Into the kernel and out again. What is pushed here is the struct trap_frame of trap.h. */
#include "arch/segment.h"

#define FRAME_EAX 24
#define FRAME_DS  28
#define FRAME_EIP 52
#define FRAME_ESP 64

    .cfi_sections .eh_frame /* in .debug_frame, clang leaves out .cfi_signal_frame */

/* A stub says which trap this is. Only some traps come with an error code; the rest get a 0. */
.macro stub name, vector
    .text
    .type \name, @function
\name:
    .if \vector != 8 && \vector != 17 && (\vector < 10 || \vector > 14)
    push $0
    .endif
    push $\vector
    jmp trap_enter
    .size \name, . - \name
.endm

/* Loading a segment register is slow, and most traps need no change. This overwrites %eax. */
.macro load segment, selector
    mov \segment, %eax
    cmp \selector, %ax
    je 1f
    mov \selector, %ax
    mov %eax, \segment
1:
.endm

    .section .rodata
    .balign 4
    .globl trap_stubs
trap_stubs:
    .irp vector, 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31,32,33,34,35,36,37,38,39,40,41,42,43,44,45,46,47
    stub trap_stub_\vector, \vector
    .section .rodata
    .long trap_stub_\vector
    .endr

    .globl trap_stub_syscall
    stub trap_stub_syscall, 0x80

    .text
    .type trap_enter, @function
trap_enter:
    push %gs
    push %fs
    push %es
    push %ds
    push %eax
    push %ebp
    push %edi
    push %esi
    push %edx
    push %ecx
    push %ebx

    /* Trust nothing that user mode left behind: not its segments, not its direction flag. */
    load %ds, $USER_DATA /* which is flat, and so serves the kernel too */
    load %es, $USER_DATA
    cld
    mov %esp, %ebx

    /* The .cfi lines tell GDB where the registers are, so that `bt` goes on into the program. */
    .cfi_startproc simple
    .cfi_signal_frame
    .cfi_def_cfa %ebx, 0
    .cfi_offset %ebx, 0
    .cfi_offset %ecx, 4
    .cfi_offset %edx, 8
    .cfi_offset %esi, 12
    .cfi_offset %edi, 16
    .cfi_offset %ebp, 20
    .cfi_offset %eax, FRAME_EAX
    .cfi_offset %eip, FRAME_EIP
    /* In DWARF's bytecode: %esp was cs & 3 ? frame->esp : &frame->esp. */
    .cfi_escape 0x16,4,14, 0x23,FRAME_ESP, 0x12,0x38,0x1c,0x06,0x33,0x1a,0x30,0x29,0x28,1,0,0x06
    push %ebx
    call trap_handle
    mov %ebx, %esp
    .cfi_endproc
    .size trap_enter, . - trap_enter

/* A new thread's first return lands here too, with %esp at its trap frame. */
    .globl trap_return
    .type trap_return, @function
trap_return:
    load %ds, FRAME_DS(%esp)
    load %es, FRAME_DS+4(%esp)
    pop %ebx
    pop %ecx
    pop %edx
    pop %esi
    pop %edi
    pop %ebp
    pop %eax
    add $8, %esp
    pop %fs
    pop %gs
    add $8, %esp /* the vector and the error code */
    .globl trap_iret
trap_iret:
    iret
    .size trap_return, . - trap_return

    .section .note.GNU-stack, "", @progbits
