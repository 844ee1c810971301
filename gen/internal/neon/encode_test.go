package neon

import (
	"encoding/binary"
	"fmt"
	"go/constant"
	"go/token"
	"go/types"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/arch/arm64/arm64asm"
)

var macroLine = regexp.MustCompile(`^#define \w+\(.*\) WORD \$(\(.*\)) // (.*)\n$`)

func TestMacrosDisassembleToTheirComments(t *testing.T) {
	if len(opcodes) == 0 {
		t.Fatal("there is no opcode")
	}
	for _, op := range opcodes {
		match := macroLine.FindStringSubmatch(op.macro())
		if match == nil {
			t.Fatalf("%s has the macro %q", op.name, op.macro())
		}
		for _, operands := range [][4]int{{1, 2, 3, 1}, {31, 30, 29, 63}} {
			number := func(name string) string { return fmt.Sprint(operands[strings.Index("dnmc", name[len(name)-1:])]) }
			value, err := types.Eval(token.NewFileSet(), nil, token.NoPos, regexp.MustCompile(`\b[dnmc]\b`).ReplaceAllStringFunc(match[1], number))
			if err != nil {
				t.Fatal(err)
			}
			word, _ := constant.Uint64Val(value.Value)
			decoded, err := arm64asm.Decode(binary.LittleEndian.AppendUint32(nil, uint32(word)))
			if err != nil {
				t.Fatalf("%s: %v", op.name, err)
			}
			want := regexp.MustCompile(`\bv[dnm]\b|#c`).ReplaceAllStringFunc(match[2], func(name string) string { return name[:1] + number(name) })
			if got := arm64asm.GNUSyntax(decoded); got != want {
				t.Errorf("%#08x is %s, want %s", word, got, want)
			}
		}
	}
}
