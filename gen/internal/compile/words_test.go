package compile_test

import (
	"encoding/binary"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/arch/arm64/arm64asm"

	"github.com/lockstep/lockstep/gen/internal/compile"
	"github.com/lockstep/lockstep/gen/internal/kernels"
)

var wordLine = regexp.MustCompile(`WORD \$0x(\w+) // (.*)`)

// checkWords checks that each hand-encoded NEON instruction disassembles to its comment.
func checkWords(t *testing.T, files map[string][]byte) {
	checked := 0
	for name, text := range files {
		for _, match := range wordLine.FindAllStringSubmatch(string(text), -1) {
			bits, err := strconv.ParseUint(match[1], 16, 32)
			must(t, err)
			instruction, err := arm64asm.Decode(binary.LittleEndian.AppendUint32(nil, uint32(bits)))
			must(t, err)
			got := arm64asm.GNUSyntax(instruction)
			if operands, ok := strings.CutPrefix(got, "mov "); ok { // the alias of orr with equal sources
				_, source, _ := strings.Cut(operands, ", ")
				got = "orr " + operands + ", " + source
			}
			if got != match[2] {
				t.Fatalf("%s: %s is %s", name, match[0], got)
			}
			checked++
		}
	}
	if checked == 0 {
		t.Fatal("there is no WORD")
	}
}

func TestNEONWordsOfTheLibrary(t *testing.T) {
	t.Parallel()
	files, err := compile.Files(scratchLayout, kernels.Groups())
	must(t, err)
	checkWords(t, files)
}
