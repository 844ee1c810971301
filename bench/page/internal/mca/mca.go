// Package mca finds loops in generated kernels by the names of their basic blocks, and asks
// llvm-mca for the minimum number of cycles that a CPU's execution ports need for a loop.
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

// A target holds the names by which Go (arch) and LLVM (triple) know an ISA's architecture.
type target struct {
	arch, triple string
	fallbackCPU  string // the CPU model to use if this machine lacks the ISA, or LLVM has no model of this machine
}

var targets = map[cpufeat.ISA]target{
	cpufeat.AVX512: {"amd64", "x86_64", "icelake-server"},
	cpufeat.AVX2:   {"amd64", "x86_64", "znver3"},
	cpufeat.NEON:   {"arm64", "aarch64", "cortex-a72"},
}

// Installed reports whether LLVM's tools are on the path. Only [CPUModel] and [Loop.Cycles] need them.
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

// CPUModel returns the name of the LLVM CPU model on which to analyse l. That is the model of
// this machine's CPU if the CPU has the loop's ISA and the model can run the loop, and otherwise
// the model of a well-known CPU with that ISA.
func CPUModel(l Loop) string {
	version, _ := runTool(exec.Command("llvm-mca", "--version"), "") // Cycles reports a broken tool
	if host := hostCPU.FindStringSubmatch(version); host != nil && host[1] != "generic" && l.isa.Obstacle() == "" {
		if _, err := l.Cycles(host[1]); err == nil {
			return host[1]
		}
	}
	return targets[l.isa].fallbackCPU
}

// Cycles returns the cycles that the busiest port, or the dispatch stage if that is the limit,
// needs for one iteration of the loop on the given CPU model. It leaves out latency, cache
// misses and mispredicted branches.
func (l Loop) Cycles(cpuModel string) (float64, error) {
	triple := targets[l.isa].triple
	text, err := runTool(exec.Command("llvm-mc", "--disassemble", "-triple", triple), fmt.Sprintf("% #x", l.code()))
	if err != nil {
		return 0, err
	}
	report, err := runTool(exec.Command("llvm-mca", "-mtriple", triple, "-mcpu", cpuModel, "-iterations", "1"), text)
	if err != nil {
		return 0, err
	}
	cycles := throughput.FindStringSubmatch(report)
	if cycles == nil {
		return 0, fmt.Errorf("llvm-mca has reported no throughput:\n%s", report)
	}
	return strconv.ParseFloat(cycles[1], 64)
}

// runTool runs a command with the given standard input, and returns its output. A warning counts
// as an error, because LLVM only warns of an instruction that it cannot decode, and goes on
// without it.
func runTool(tool *exec.Cmd, input string) (string, error) {
	var stderr bytes.Buffer
	tool.Stdin, tool.Stderr = strings.NewReader(input), &stderr
	output, err := tool.Output()
	if stderr.Len() > 0 {
		return "", fmt.Errorf("%s: %.500s", tool.Args[0], &stderr)
	}
	return string(output), err
}
