package sim

import (
	"fmt"

	"github.com/lockstep/lockstep/internal/system/mem"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// ErrStorage matches, by [errors.Is], a failure to read or write a result file that is the
// system's fault, such as a full disk. It does not match if a file is rejected for its name or contents.
var ErrStorage = resultfile.ErrStorage

// ErrMemory matches, by [errors.Is], the error of a run that has run out of memory, whether by the
// limit of the machine, its control group or the process. Results that come with it have
// the replications from 0 up to the first that has not finished.
var ErrMemory = mem.ErrNoRoom

// An Error is the failure of a replication. If several fail, a run returns the one
// with the lowest number, in the first scenario in which that one fails.
type Error struct {
	Scenario    string
	Replication int
	Seed        uint64  // with which to replay it
	Time        float64 // simulated
	Where       string  // the model's file and line, if a line of the model has caused the failure
	Cause       error

	exact bool // Time is the time of the failure, and not only a lower bound
}

func (e *Error) Error() string {
	var scenario, model, where string
	if e.Scenario != "" {
		scenario, model = fmt.Sprintf(" of scenario %q", e.Scenario), " that scenario's model and"
	}
	when := "at"
	if !e.exact {
		when = "at or after"
	}
	if e.Where != "" {
		where = ", in " + e.Where
	}
	return fmt.Sprintf("sim: replication %d%s failed %s time %v%s: %v\n"+
		"To replay it with a trace, call sim.Replay(ctx, model, options, %[1]d, os.Stdout) with%[7]s options.Seed = %d.",
		e.Replication, scenario, when, e.Time, where, e.Cause, model, e.Seed)
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Cause }
