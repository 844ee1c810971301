#include "textflag.h"

TEXT ·otherAVX2(SB), NOSPLIT, $0-0
	RET // add up a row (sums.go:1)

TEXT ·sumsAVX2(SB), NOSPLIT, $0-0
	XORL AX, AX // set out (sums.go:2)

rows:
	XORL BX, BX // add up a row (sums.go:3)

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
	INCL AX // mend (sums.go:4)
	JMP resume
