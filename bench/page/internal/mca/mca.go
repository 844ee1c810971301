// Package mca finds loops in generated kernels by their blocks' names, and asks llvm-mca
// for the fewest cycles that a CPU's ports allow their machine code.
package mca

import (
	"bytes"
	"fmt"
	"os/exec"
	"regexp"
	"strconv"
	"strings"

	"github.com/lockstep/lockstep/cpufeat"
)

// A target says how an ISA is known to Go and to LLVM.
type target struct {
	arch, triple string
	standIn      string // the model to use if LLVM has none of this machine running the ISA
}

var targets = map[cpufeat.ISA]target{
	cpufeat.AVX512: {"amd64", "x86_64", "icelake-server"},
	cpufeat.AVX2:   {"amd64", "x86_64", "znver3"},
	cpufeat.NEON:   {"arm64", "aarch64", "cortex-a72"},
}

// Installed reports whether LLVM's tools are on the path. Only [Model] and [Loop.Cycles] need them.
func Installed() bool {
	for _, tool := range []string{"llvm-mc", "llvm-mca"} {
		if _, err := exec.LookPath(tool); err != nil {
			return false
		}
	}
	return true
}

var (
	hostCPU    = regexp.MustCompile(`Host CPU: (\w\S*)`)
	throughput = regexp.MustCompile(`Block RThroughput: (\S+)`)
)

// Model returns LLVM's name for the CPU that it takes this one for, if it can model the
// loop there, and otherwise for a well-known CPU that has the loop's ISA.
func Model(l Loop) string {
	version, _ := run(exec.Command("llvm-mca", "--version"), "") // Cycles reports a broken tool
	if host := hostCPU.FindStringSubmatch(version); host != nil && host[1] != "generic" && l.isa.Obstacle() == "" {
		if _, err := l.Cycles(host[1]); err == nil {
			return host[1]
		}
	}
	return targets[l.isa].standIn
}

// Cycles returns what the busiest port, or else the width of dispatch, needs for one pass
// through the loop. Latency, cache misses and wrong guesses at branches come on top.
func (l Loop) Cycles(model string) (float64, error) {
	triple := targets[l.isa].triple
	text, err := run(exec.Command("llvm-mc", "--disassemble", "-triple", triple), fmt.Sprintf("% #x", l.code()))
	if err != nil {
		return 0, err
	}
	report, err := run(exec.Command("llvm-mca", "-mtriple", triple, "-mcpu", model, "-iterations", "1"), text)
	if err != nil {
		return 0, err
	}
	cycles := throughput.FindStringSubmatch(report)
	if cycles == nil {
		return 0, fmt.Errorf("llvm-mca has reported no throughput:\n%s", report)
	}
	return strconv.ParseFloat(cycles[1], 64)
}

// run returns a tool's output. A warning is an error, as LLVM warns of an instruction
// that it cannot decode and goes on without it.
func run(tool *exec.Cmd, input string) (string, error) {
	var complaint bytes.Buffer
	tool.Stdin, tool.Stderr = strings.NewReader(input), &complaint
	output, err := tool.Output()
	if complaint.Len() > 0 {
		return "", fmt.Errorf("%s: %.500s", tool.Args[0], &complaint)
	}
	return string(output), err
}
