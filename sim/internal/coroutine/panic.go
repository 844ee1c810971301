package coroutine

import (
	"fmt"
	"runtime"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/sim/internal/modelinfo"
)

// A Panic is the value with which Resume panics if the process has.
type Panic struct {
	Cause error  // names the process
	Where string // the model's file and line
}

func (h *Host) describePanic(c *coroutine, value any) Panic {
	subject, where := "process "+c.name(), c.blamedSite
	if c.blamed != 0 {
		subject += ", at " + h.objectName(c.blamed)
	}
	if where == "" {
		where = modelinfo.CallSite()
	}
	return Panic{fmt.Errorf("%s: %w", subject, panicError(value)), where}
}

// AfterLastProcess describes a panic outside any process, such as one for an endless loop at one instant. Unless the
// model's own code has raised it, as Finish may, the likely cause is the process that has run last.
// It must be called by a deferred function.
func (h *Host) AfterLastProcess(value any) Panic {
	c, where := h.running, modelinfo.CallSite()
	if where != "" || c == nil || !c.started {
		return Panic{panicError(value), where}
	}
	if c.body != nil {
		where = c.site()
	}
	return Panic{fmt.Errorf("after process %s: %w", c.name(), panicError(value)), where}
}

// DelayedPanic reports whether a process has panicked, but still waits in a deferred call. The panic's value is out of
// reach until that call returns.
func (h *Host) DelayedPanic() (p Panic, found bool) {
	check := func() { found = isPanicking() }
	for _, c := range h.slots {
		if c == nil || c.body == nil || !c.started {
			continue
		}
		if c.inspect(check); found {
			return Panic{fmt.Errorf("process %s: it has panicked, and a deferred call was still waiting at the end of the replication", c.name()), c.site()}, true
		}
	}
	return Panic{}, false
}

// isPanicking reports whether its caller runs within a deferred call that a panic has made.
func isPanicking() bool {
	var stack [64]uintptr
	return slices.ContainsFunc(stack[:runtime.Callers(2, stack[:])], func(pc uintptr) bool {
		return runtime.FuncForPC(pc-1).Name() == "runtime.gopanic"
	})
}

func panicError(value any) error {
	if text, ok := value.(string); ok {
		value = strings.TrimPrefix(text, "process: ")
	}
	return modelinfo.PanicError(value)
}
