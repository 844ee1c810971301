#include "textflag.h"

TEXT ·otherAVX2(SB), NOSPLIT, $0-0
	// add up a row (sums.go:1)
	RET

TEXT ·sumsAVX2(SB), NOSPLIT, $0-0
	// set out (sums.go:2)
	XORL AX, AX

rows:
	// add up a row (sums.go:3)
	XORL BX, BX

columns:
	VMULPD Y0, Y1, Y2
	VMULPD Y0, Y1, Y3
	VMULPD Y0, Y1, Y4
	VMULPD Y0, Y1, Y5
	JEQ    rare

resume:
	DECL CX
	JNE  columns
	DECL DX
	JNE  rows
	RET

rare:
	// mend (sums.go:4)
	INCL AX
	JMP resume
