package mca

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/cpufeat"
)

// A Loop is the lines from a label to a jump back to it. A pass through it runs each of
// them once, those of branches and of inner loops too.
type Loop struct {
	isa   cpufeat.ISA
	lines []line
}

// Around returns the innermost loop around the first copy of a block. Of a kernel's
// copies, that for a tile with every lane active comes first.
func (k Kernel) Around(block string) (Loop, error) {
	at := slices.IndexFunc(k.lines, func(l line) bool { return strings.HasPrefix(l.text+" (", "// "+block+" (") })
	if at < 0 {
		return Loop{}, fmt.Errorf("%s has no block %q", k.name, block)
	}
	for end := at; end < len(k.lines); end++ {
		if start := jumpBack(k.lines[:end+1]); start >= 0 && start < at {
			return Loop{k.isa, k.lines[start : end+1]}, nil
		}
	}
	return Loop{}, fmt.Errorf("%s has no loop around the block %q", k.name, block)
}

// Innermost returns the first loop within l that has no other, which may be l itself.
func (l Loop) Innermost() Loop {
	for end := range l.lines {
		if start := jumpBack(l.lines[:end+1]); start >= 0 {
			return Loop{l.isa, l.lines[start : end+1]}
		}
	}
	return l
}

// Is reports whether two loops of a kernel start at the same label.
func (l Loop) Is(other Loop) bool { return l.lines[0].text == other.lines[0].text }

// jumpBack returns the line to which the last of some lines jumps, or -1 if it is none of them.
func jumpBack(lines []line) int {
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

func (l Loop) code() (code []byte) {
	for _, line := range l.lines {
		code = append(code, line.code...)
	}
	return code
}
