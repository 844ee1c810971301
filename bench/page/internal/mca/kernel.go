package mca

import (
	"encoding/hex"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lockstep/lockstep/cpufeat"
)

// A Kernel is a generated assembly function, with the machine code of each line. The generator
// puts subroutines and unlikely blocks after the likely code, so they never lie inside a loop.
type Kernel struct {
	isa   cpufeat.ISA
	name  string
	lines []line
}

// A line of assembly is an instruction, a label or a comment.
type line struct {
	text string
	code []byte // the machine code; nil for a label or a comment
}

// Read assembles a kernel. It works for any ISA on any machine. pathPrefix is the path of the
// kernel's file without "_amd64.s" or "_arm64.s", and name is its symbol without the ISA.
func Read(pathPrefix, name string, isa cpufeat.ISA) (Kernel, error) {
	arch := targets[isa].arch
	file, symbol := pathPrefix+"_"+arch+".s", name+strings.ToUpper(isa.String())
	source, err := os.ReadFile(file)
	if err != nil {
		return Kernel{}, err
	}
	root, err := runTool(exec.Command("go", "env", "GOROOT"), "")
	if err != nil {
		return Kernel{}, err
	}
	assembler := exec.Command("go", "tool", "asm", "-S", "-p", "p", "-o", os.DevNull,
		"-I", filepath.Join(strings.TrimSpace(root), "pkg", "include"), file)
	assembler.Env = append(os.Environ(), "GOARCH="+arch)
	listing, err := runTool(assembler, "")
	if err != nil {
		return Kernel{}, err
	}
	firstLine, code := machineCode(listing, "p."+symbol)
	if firstLine == 0 {
		return Kernel{}, fmt.Errorf("%s has no function %s", file, symbol)
	}
	k := Kernel{isa: isa, name: symbol}
	// Line numbers count from 1, so this starts just after the TEXT directive.
	for i, text := range strings.Split(string(source), "\n")[firstLine:] {
		if text = strings.TrimSpace(text); strings.HasPrefix(text, "TEXT ") {
			break
		}
		// The comments at the end of a line describe the code that starts there, so they go first.
		parts := strings.Split(text, " // ")
		for _, comment := range parts[1:] {
			k.lines = append(k.lines, line{text: "// " + comment})
		}
		k.lines = append(k.lines, line{parts[0], code[firstLine+1+i]})
	}
	return k, nil
}

// The assembler lists a function as its name, its instructions and then its bytes.
var (
	listedInstruction = regexp.MustCompile(`^\t0x\w+ (\d+) \(.*:(\d+)\)\t`)
	listedBytes       = regexp.MustCompile(`^\t0x\w+((?: [0-9a-f]{2})+)  `)
)

// machineCode extracts the function symbol from the assembler's listing. It returns the line
// number of the function's TEXT directive, or 0 if the listing lacks the function, and the
// machine code for each line number.
func machineCode(listing, symbol string) (firstLine int, code map[int][]byte) {
	_, listing, _ = strings.Cut("\n"+listing, "\n"+symbol+" STEXT")
	var (
		offsets, lineNumbers []int // of each instruction
		allCode              []byte
	)
	for _, text := range strings.Split(listing, "\n")[1:] {
		if m := listedInstruction.FindStringSubmatch(text); m != nil {
			offset, _ := strconv.Atoi(m[1])
			number, _ := strconv.Atoi(m[2])
			offsets, lineNumbers = append(offsets, offset), append(lineNumbers, number)
		} else if m := listedBytes.FindStringSubmatch(text); m != nil {
			decoded, _ := hex.DecodeString(strings.ReplaceAll(m[1], " ", ""))
			allCode = append(allCode, decoded...)
		} else {
			break
		}
	}
	if lineNumbers == nil {
		return 0, nil
	}
	code, offsets = map[int][]byte{}, append(offsets, len(allCode))
	for i, number := range lineNumbers {
		code[number] = append(code[number], allCode[offsets[i]:offsets[i+1]]...)
	}
	return slices.Min(lineNumbers), code
}
