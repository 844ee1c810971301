package driver

import (
	"fmt"
	"path"
	"reflect"
	"runtime"
	"strings"

	"github.com/lockstep/lockstep/lanes"
)

// module is the path of the scratch module.
const module = "scratch/"

// A fault is a panic of the scalar function.
type fault struct {
	lane    int
	file    string // empty outside the module, where the lane form may name the caller or the callee
	line    int
	message string // empty if the lane form reports the argument's source text, which is not known here
}

// newFault describes a recovered panic. It must be called while the panic's frames are still on the stack.
func newFault(lane int, value any) *fault {
	f := &fault{lane: lane}
	if _, isError := value.(error); isError || isMessage(reflect.ValueOf(value)) {
		f.message = strings.TrimPrefix(fmt.Sprint(value), "runtime error: ")
	}
	if site := panicSite(); strings.HasPrefix(site.Function, module) {
		f.file, f.line = path.Base(site.File), site.Line
	}
	return f
}

func isMessage(v reflect.Value) bool {
	return v.Kind() == reflect.String || v.CanInt() || v.CanUint() || v.CanFloat()
}

// panicSite returns the first frame outside the runtime that lies below the panic.
func panicSite() runtime.Frame {
	var counters [32]uintptr
	frames := runtime.CallersFrames(counters[:runtime.Callers(0, counters[:])])
	for below := false; ; {
		frame, more := frames.Next()
		if !more || below && !strings.HasPrefix(frame.Function, "runtime.") {
			return frame
		}
		below = below || frame.Function == "runtime.gopanic"
	}
}

func (f fault) matches(raised any) bool {
	p, ok := raised.(*lanes.Panic)
	return ok && p.Lane == f.lane &&
		(f.file == "" || p.File == f.file && p.Line == f.line) &&
		(f.message == "" || p.Message == f.message)
}

func (f fault) String() string {
	if f.file == "" {
		return fmt.Sprintf("a panic in lane %d: %q", f.lane, f.message)
	}
	return fmt.Sprintf("a panic in lane %d at %s:%d: %q", f.lane, f.file, f.line, f.message)
}

// describe says how a call of the lane form ended, given what it panicked with.
func describe(raised any) string {
	switch p := raised.(type) {
	case nil:
		return "no panic"
	case *lanes.Panic:
		return fault{p.Lane, p.File, p.Line, p.Message}.String()
	default:
		return fmt.Sprintf("a panic with the %T %[1]v", p)
	}
}

func unexpected(raised any, before frame) string {
	text := "no lane should panic\n  got    " + describe(raised)
	if p, ok := raised.(*lanes.Panic); ok && p.Lane >= 0 {
		text += "\n  inputs " + before.inputs(p.Lane)
	}
	return text
}
