package listing

import (
	"fmt"
	"testing"
)

func TestRepeatedIdiomsBecomeMacros(t *testing.T) {
	w := Writer{MacroSuffix: "z"}
	for i := range 3 {
		w.Begin(load)
		w.Instruction(fmt.Sprintf("MOVQ %d(BP), R%d", 64*i, 8+i))
		w.Comment("second")
		w.Instruction(fmt.Sprintf("ADDQ %d(BP), R%d", 64*i+8, 8+i))
	}
	for i := range 3 {
		w.Begin(NoIdiom)
		w.Label(LabelName(1))
		w.Begin(exit)
		w.Instruction(fmt.Sprintf("MOVQ $%d, AX", i))
		w.Instruction("JMP L9")
	}
	w.Begin(store) // it occurs once, so it stays as it is
	w.Instruction("MOVQ AX, 8(BP)")
	w.Instruction("MOVQ AX, 16(BP)")
	const want = `
// These are the sequences that the code below repeats.
#define LOAD1z(p0, p1) MOVQ p0(BP), p1; ADDQ p0+8(BP), p1
#define EXIT1z(p0) MOVQ $p0, AX; JMP L9
	LOAD1z(0, R8) // second
	LOAD1z(64, R9) // second
	LOAD1z(128, R10) // second
L1:	EXIT1z(0)
L1:	EXIT1z(1)
L1:	EXIT1z(2)
	MOVQ AX, 8(BP)
	MOVQ AX, 16(BP)
`
	if got := string(w.Bytes()); got != want {
		t.Errorf("got%s\nwant%s", got, want)
	}
}
