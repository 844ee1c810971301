package parallel

import (
	"fmt"
	"strconv"
	"strings"
)

// A ProcessError says that a process has panicked, or has violated its lookahead, its channels or
// another rule of [Port]. If several processes would fail, it depends on timing which one ends the
// run.
type ProcessError struct {
	Process string
	Time    float64 // the simulated time
	Cause   error
	Stack   string // the stack trace, if the process panicked
}

func (e *ProcessError) Error() string {
	return fmt.Sprintf("process %q at time %v: %v", e.Process, e.Time, e.Cause)
}

func (e *ProcessError) Unwrap() error { return e.Cause }

// A CycleError says that [NullMessage] cannot get past a time, because a cycle of processes without
// lookahead wait for each other.
type CycleError struct {
	Processes []string // each is a source of the next, and the last of the first
	Time      float64
}

func (e *CycleError) Error() string {
	var cycle strings.Builder
	for _, name := range e.Processes {
		cycle.WriteString(strconv.Quote(name) + " -> ")
	}
	if len(e.Processes) > 0 {
		cycle.WriteString(strconv.Quote(e.Processes[0]))
	}
	return fmt.Sprintf("the cycle %s has no lookahead at time %v, so null messages cannot advance; use the protocol %s or %s, or declare the minimum delay of one of these processes as its lookahead",
		&cycle, e.Time, AcceleratedNull, ConditionalEvent)
}
