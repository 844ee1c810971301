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

// A Kernel is a generated function. Its routines and all that is unlikely come behind the
// usual path, so no loop has them inside.
type Kernel struct {
	isa   cpufeat.ISA
	name  string
	lines []line
}

// A line of assembly is an instruction, a label or a comment.
type line struct {
	text string
	code []byte
}

// Read assembles a kernel, for any ISA on any machine. The stem is the path of its file
// without "_amd64.s", and the name is its symbol without the ISA.
func Read(stem, name string, isa cpufeat.ISA) (Kernel, error) {
	arch := targets[isa].arch
	file, symbol := stem+"_"+arch+".s", name+strings.ToUpper(isa.String())
	source, err := os.ReadFile(file)
	if err != nil {
		return Kernel{}, err
	}
	root, err := run(exec.Command("go", "env", "GOROOT"), "")
	if err != nil {
		return Kernel{}, err
	}
	assembler := exec.Command("go", "tool", "asm", "-S", "-p", "p", "-o", os.DevNull,
		"-I", filepath.Join(strings.TrimSpace(root), "pkg", "include"), file)
	assembler.Env = append(os.Environ(), "GOARCH="+arch)
	listing, err := run(assembler, "")
	if err != nil {
		return Kernel{}, err
	}
	first, code := machineCode(listing, "p."+symbol)
	if first == 0 {
		return Kernel{}, fmt.Errorf("%s has no function %s", file, symbol)
	}
	k := Kernel{isa: isa, name: symbol}
	for i, text := range strings.Split(string(source), "\n")[first:] {
		if text = strings.TrimSpace(text); strings.HasPrefix(text, "TEXT ") {
			break
		}
		// The comments at the end of a line describe the code that starts there, so they go first.
		parts := strings.Split(text, " // ")
		for _, comment := range parts[1:] {
			k.lines = append(k.lines, line{text: "// " + comment})
		}
		k.lines = append(k.lines, line{parts[0], code[first+1+i]})
	}
	return k, nil
}

// The assembler lists a function as its name, its instructions and then its bytes.
var (
	listedInstruction = regexp.MustCompile(`^\t0x\w+ (\d+) \(.*:(\d+)\)\t`)
	listedBytes       = regexp.MustCompile(`^\t0x\w+((?: [0-9a-f]{2})+)  `)
)

// machineCode returns the number of a function's first line, or 0 if the listing lacks
// it, and the bytes of each line.
func machineCode(listing, symbol string) (first int, code map[int][]byte) {
	_, listing, _ = strings.Cut("\n"+listing, "\n"+symbol+" STEXT")
	var (
		offsets, numbers []int
		all              []byte
	)
	for _, text := range strings.Split(listing, "\n")[1:] {
		if m := listedInstruction.FindStringSubmatch(text); m != nil {
			offset, _ := strconv.Atoi(m[1])
			number, _ := strconv.Atoi(m[2])
			offsets, numbers = append(offsets, offset), append(numbers, number)
		} else if m := listedBytes.FindStringSubmatch(text); m != nil {
			some, _ := hex.DecodeString(strings.ReplaceAll(m[1], " ", ""))
			all = append(all, some...)
		} else {
			break
		}
	}
	if numbers == nil {
		return 0, nil
	}
	code, offsets = map[int][]byte{}, append(offsets, len(all))
	for i, number := range numbers {
		code[number] = append(code[number], all[offsets[i]:offsets[i+1]]...)
	}
	return slices.Min(numbers), code
}
