package mca

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/cpufeat"
)

// A Loop is the lines from a label to a jump back to that label. One iteration is taken to run
// each line once, including the lines of branches and of inner loops.
type Loop struct {
	isa   cpufeat.ISA
	lines []line
}

// LoopAround returns the innermost loop around the named basic block. A kernel may contain
// several copies of a block; LoopAround takes the first, which is the copy that runs when all
// 64 lanes of a mask's word are active.
func (k Kernel) LoopAround(block string) (Loop, error) {
	// The added " (" matches the whole name, whether or not a remark in brackets follows it.
	at := slices.IndexFunc(k.lines, func(l line) bool { return strings.HasPrefix(l.text+" (", "// "+block+" (") })
	if at < 0 {
		return Loop{}, fmt.Errorf("%s has no block %q", k.name, block)
	}
	for end := at; end < len(k.lines); end++ {
		if start := backwardJumpTarget(k.lines[:end+1]); start >= 0 && start < at {
			return Loop{k.isa, k.lines[start : end+1]}, nil
		}
	}
	return Loop{}, fmt.Errorf("%s has no loop around the block %q", k.name, block)
}

// Innermost returns the first loop within l that contains no other loop. That may be l itself.
func (l Loop) Innermost() Loop {
	for end := range l.lines {
		if start := backwardJumpTarget(l.lines[:end+1]); start >= 0 {
			return Loop{l.isa, l.lines[start : end+1]}
		}
	}
	return l
}

// Equal reports whether two loops of a kernel start at the same label.
func (l Loop) Equal(other Loop) bool { return l.lines[0].text == other.lines[0].text }

// backwardJumpTarget returns the index of the label to which the last of lines jumps, or -1 if
// the last line is not a jump to a label among lines.
func backwardJumpTarget(lines []line) int {
	last := lines[len(lines)-1]
	if last.code == nil {
		return -1
	}
	label := last.text[strings.LastIndexByte(last.text, ' ')+1:] + ":"
	return slices.IndexFunc(lines, func(l line) bool { return l.text == label })
}

// Count returns how many of the loop's instructions match a pattern, as they are written
// in the generated file.
func (l Loop) Count(pattern *regexp.Regexp) (n int) {
	for _, line := range l.lines {
		if line.code != nil && pattern.MatchString(line.text) {
			n++
		}
	}
	return n
}

// code returns the loop's machine code.
func (l Loop) code() (code []byte) {
	for _, line := range l.lines {
		code = append(code, line.code...)
	}
	return code
}
