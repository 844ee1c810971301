package process_test

import (
	"errors"
	"regexp"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/process"
	"github.com/lockstep/lockstep/sim"
)

// The tests in this folder run as ordinary Go. Those in internal/suite also run in lanes.

// A workshop has one of each shared object, and a function as its first process.
type workshop struct {
	process.Model
	main   func(*workshop, process.Proc)
	report func(*workshop) // if set, it sees each replication's final state

	desk process.Resource
	tank process.Container
	belt process.Store[int]
	bell process.Signal
	cpu  process.SharedServer
	done sim.Counter
}

func newWorkshop(main func(*workshop, process.Proc)) workshop {
	return workshop{main: main, desk: process.Resource{Capacity: 1}}
}

func (m *workshop) Main(p process.Proc) { m.main(m, p) }

func (m *workshop) Report(_ *sim.Sim, r *sim.Report) {
	if m.report != nil && r.Final() {
		m.report(m)
	}
}

// checkMetrics fails unless each replication gives exactly these values.
func checkMetrics(t *testing.T, r *sim.Result, exact map[string]float64) {
	t.Helper()
	for name, want := range exact {
		for replication, got := range simtest.Metric(t, r, name).Values {
			if got != want {
				t.Errorf("%s is %v in replication %d, want %v", name, got, replication, want)
			}
		}
	}
}

// checkFails fails unless running the model gives an error that contains want.
func checkFails[M any, P sim.Model[M]](t *testing.T, model M, want string) {
	t.Helper()
	if _, err := sim.Run[M, P](t.Context(), model, sim.Options{Replications: 2, Limit: 256}); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%T: got %v, want an error with %q", model, err, want)
	}
}

var errBroken = errors.New("broken")

// sitePattern matches a file and line of a test, and captures the line.
var sitePattern = regexp.MustCompile(`\S*_test\.go:(\d+)`)
