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
	"runtime.", "internal/",
	module + "random.", module + "internal/kernel/intrinsic.",
	simPackage + ".", compiledPrefix, simPackage + "/internal/modelinfo.", simPackage + "/internal/runner.",
}

// outermostFunction is where PanicSite stops looking. The runner calls a model's Start, Handle and Finish from within it.
const outermostFunction = simPackage + "/internal/runner.(*simulator).runRound"

// PanicSite returns the file and line in the model that has led to the current panic, or
// nothing if the model's code is not on the stack. It must be called by a deferred function.
func PanicSite() string {
	var stack [64]uintptr
	frames := runtime.CallersFrames(stack[:runtime.Callers(1, stack[:])])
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
