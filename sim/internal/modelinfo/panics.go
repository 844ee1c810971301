package modelinfo

import (
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// PanicError turns the value with which a model has panicked into an error.
func PanicError(value any) error {
	if err, ok := value.(error); ok {
		return err
	}
	return errors.New(strings.TrimPrefix(fmt.Sprint(value), "sim: "))
}

const module = "github.com/lockstep/lockstep/"

// libraryPrefixes start the names of the functions that can be between a model's code and a panic.
var libraryPrefixes = []string{
	"runtime.", "internal/", "iter.",
	module + "random.", module + "internal/kernel/intrinsic.",
	processPackage + ".", simPackage + "/internal/coroutine.",
	simPackage + ".", compiledPrefix, simPackage + "/internal/modelinfo.", simPackage + "/internal/runner.",
}

// outermostFunction is where CallSite stops looking. The runner calls a model's Start, Handle and Finish from within it.
const outermostFunction = simPackage + "/internal/runner.(*simulator).runRound"

// CallSite returns the file and line in the model that has led to the caller, or nothing if the model's
// code is not on the stack. In a deferred function, that is the line that has led to the current panic.
func CallSite() string {
	var stack [64]uintptr
	return siteIn(stack[:runtime.Callers(1, stack[:])])
}

// A ShortStack remembers a call site for less than CallSite costs.
type ShortStack [3]uintptr

// Capture records the calls that have led to the caller's caller, of which one must be in the model.
func (s *ShortStack) Capture() { runtime.Callers(4, s[:]) }

// Site returns the model's file and line.
func (s *ShortStack) Site() string { return siteIn(s[:]) }

func siteIn(stack []uintptr) string {
	frames := runtime.CallersFrames(stack)
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		if frame.Function == outermostFunction {
			break
		}
		if !slices.ContainsFunc(libraryPrefixes, func(prefix string) bool { return strings.HasPrefix(frame.Function, prefix) }) {
			return fmt.Sprintf("%s:%d", filepath.Base(frame.File), frame.Line)
		}
	}
	return ""
}
