//go:build !purego

#include "textflag.h"

// The flag is bit 0 of MXCSR.

// func Invalid() bool
TEXT ·Invalid(SB), NOSPLIT, $8-1
	STMXCSR (SP)
	MOVL    (SP), AX
	ANDL    $1, AX
	MOVB    AX, ret+0(FP)
	RET

// func ClearInvalid()
TEXT ·ClearInvalid(SB), NOSPLIT, $8-0
	STMXCSR (SP)
	BTRL    $0, (SP)
	JCC     clear // loading the register is slow
	LDMXCSR (SP)

clear:
	RET
