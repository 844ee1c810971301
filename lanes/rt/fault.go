package rt

import (
	"fmt"
	"math"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"

	"github.com/lockstep/lockstep/internal/kernel/embedded"
	"github.com/lockstep/lockstep/lanes"
)

// A Fault is one way for a kernel to panic.
type Fault struct {
	// Only code that earlier releases generated sets these. Newer code has [Kernel.Places].
	File   string
	Line   int
	Caller string

	Format     string // of the message
	IfNegative string // if not empty, replaces Format when the first operand is negative, and takes only that operand
	// Kinds has a letter for each of the format's operands. The kernel gives an
	// int64 (i), uint64 (u), float64 (f) or bool (b), and Texts has each string (s).
	Kinds string
	Texts []string
}

// Panic returns the panic for k.Faults[fault]. values are the operands of its message, other than strings.
// caller is 1 more than an index of [Kernel.Callers], or 0 if the fault is in the kernel's own package.
func (k *Kernel) Panic(fault, caller int64, values ...int64) *lanes.Panic {
	f := k.Faults[fault]
	if k.Places != "" {
		f.File, f.Line = k.locate(k.Places, fault)
	}
	if caller > 0 {
		file, line := k.locate(k.Callers, caller-1)
		f.Caller = fmt.Sprint(file, ":", line)
	}
	p := &lanes.Panic{File: f.File, Line: f.Line, Caller: f.Caller}
	if f.IfNegative != "" && f.Kinds[0] == 'i' && values[0] < 0 {
		p.Message = fmt.Sprintf(f.IfNegative, values[0])
		return p
	}
	operands, texts := make([]any, len(f.Kinds)), f.Texts
	for i, kind := range f.Kinds {
		if kind == 's' {
			operands[i], texts = texts[0], texts[1:]
			continue
		}
		word := values[0]
		operands[i] = map[rune]any{'i': word, 'u': uint64(word), 'f': math.Float64frombits(uint64(word)), 'b': word != 0}[kind]
		values = values[1:]
	}
	p.Message = fmt.Sprintf(f.Format, operands...)
	return p
}

// locate returns the file and line of position i in a list such as [Kernel.Places].
func (k *Kernel) locate(list string, i int64) (file string, line int) {
	place := strings.Split(list, "/")[i]
	colon := strings.LastIndex(place, ":")
	first, second, countsTokens := strings.Cut(place[colon+1:], ".")
	number, _ := strconv.Atoi(first)
	if file = place[:colon]; !countsTokens {
		return file, number
	}
	token, _ := strconv.Atoi(second)
	return file, embedded.Find(k.Program.Uses[number].Path).Line(file, token)
}

// Each calls run, which runs the user's scalar source, for each active lane. It
// turns a panic into a *lanes.Panic, as a kernel would, but leaves its Caller empty.
func (c *Call) Each(run func(lane int)) {
	const none = -1
	running := none
	defer func() {
		if running == none {
			return
		}
		if cause := recover(); cause != nil {
			file, line := panicSite()
			panic(&lanes.Panic{Lane: running, File: file, Line: line, Message: strings.TrimPrefix(fmt.Sprint(cause), "runtime error: ")})
		}
	}()
	for running = range c.mask.Active() {
		run(running)
	}
	running = none
}

// panicSite returns, in a deferred function, where the panic came from.
func panicSite() (file string, line int) {
	const skip = 3 // Callers, this function and the deferred one
	var stack [16]uintptr
	frames := runtime.CallersFrames(stack[:runtime.Callers(skip, stack[:])])
	for {
		frame, more := frames.Next()
		if !more || !strings.HasPrefix(frame.Function, "runtime.") && !strings.HasPrefix(frame.Function, "math/bits.") {
			return filepath.Base(frame.File), frame.Line
		}
	}
}
