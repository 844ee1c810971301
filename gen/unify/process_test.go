package unify_test

import (
	"errors"
	"fmt"
	"go/scanner"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/gen/unify"
)

func TestProcessesOutsideTheSubsetAreRejectedOnce(t *testing.T) {
	t.Parallel()
	m := newModule(t)
	m.add(t, "rejectedprocesses")
	messages := m.expectRejection(t)
	for i := 1; i < len(messages); i++ {
		if a, b := messages[i-1], messages[i]; a.Pos.Filename == b.Pos.Filename && a.Pos.Line == b.Pos.Line {
			t.Errorf("one line has two messages:\n%v\n%v", a, b)
		}
	}
}

// workshopSource has processes, and a helper that waits, for a model in another package.
const workshopSource = `package workshop

import "github.com/lockstep/lockstep/process"

type Shop struct {
	Bench process.Resource
	Done  process.Store[float64]
}

func (s *Shop) Repair(p process.Proc, work float64) {
	Use(p, &s.Bench, work)
	s.Done.Put(p, p.Now())
}

func Use(p process.Proc, r *process.Resource, duration float64) {
	r.Acquire(p)
	defer r.Release(p)
	p.Sleep(duration)
}
`

// garageSource is a program with a model that imports the package workshop from the path %q. It prints the path that has run, and
// the sum of the times at which three repairs have ended.
const garageSource = `package main

import (
	"context"
	"fmt"

	"github.com/lockstep/lockstep/process"
	"github.com/lockstep/lockstep/sim"

	%q
)

//lockstep:unify
type Garage struct {
	process.Model
	shop  workshop.Shop
	times sim.Counter
}

func (g *Garage) Main(p process.Proc) {
	for range 3 {
		process.GoWith(p, g.shop.Repair, 2)
	}
	workshop.Use(p, &g.shop.Bench, 1)
	for range 3 {
		end, _ := g.shop.Done.Get(p)
		g.times.Add(end)
	}
}

func main() {
	var g Garage
	g.shop.Bench.Capacity = 1
	r, err := sim.Run(context.Background(), g, sim.Options{Path: sim.Lanes})
	if err != nil {
		panic(err)
	}
	times, err := r.Metric("times")
	fmt.Println(r.Path, times.Mean, err)
}
`

func TestProcessesOfAnotherPackageRunInLanesUntilTheyAreEdited(t *testing.T) {
	t.Parallel()
	m := newModule(t)
	m.write(t, "workshop/workshop.go", workshopSource)
	m.write(t, "main.go", fmt.Sprintf(garageSource, "scratch/workshop"))
	must(t, m.generate())
	m.expectOutput(t, "lanes 15 <nil>") // 3 + 5 + 7

	m.edit(t, "workshop/workshop.go", `Put\(p, p.Now\(\)`, "$0+1")
	m.expectOutput(t, "the source of scratch/workshop has changed", "scalar 18 <nil>")
	m.write(t, "workshop/workshop.go", workshopSource)
	m.edit(t, "main.go", "Repair, 2", "Repair, 3")
	m.expectOutput(t, "the source of scratch has changed", "scalar 21 <nil>")
	if stale(t, m.dir, "./...") == nil {
		t.Error("no file counts as stale")
	}
}

// No call leads from Main to a process, so its file must be found through the method value alone.
func TestAProcessInAFileOfItsOwnIsCheckedForEdits(t *testing.T) {
	t.Parallel()
	m := newModule(t)
	m.write(t, "workshop/workshop.go", workshopSource)
	m.write(t, "main.go", fmt.Sprintf(garageSource, "scratch/workshop"))
	m.edit(t, "main.go", `\tworkshop.Use`, "\tp.Go(g.tip)\n$0")
	m.write(t, "tip.go", "package main\n\nimport \""+lockstep+"/process\"\n\nfunc (g *Garage) tip(process.Proc) { g.times.Add(100) }\n")
	must(t, m.generate())
	m.expectOutput(t, "lanes 115 <nil>")
	m.edit(t, "tip.go", "100", "200")
	m.expectOutput(t, "the source of scratch has changed", "scalar 215 <nil>")
}

func TestProcessesOfAnotherModuleNeedItsSource(t *testing.T) {
	t.Parallel()
	m := newModule(t)
	library := module{dir: filepath.Join(t.TempDir(), "workshop")}
	must(t, os.CopyFS(library.dir, os.DirFS(m.dir)))
	library.edit(t, "go.mod", "module scratch", "module example.com/workshop")
	library.write(t, "workshop.go", workshopSource)
	m.edit(t, "go.mod", "$", fmt.Sprintf("\nrequire example.com/workshop v0.0.0\n\nreplace example.com/workshop => %q\n", library.dir))
	m.write(t, "main.go", fmt.Sprintf(garageSource, "example.com/workshop"))

	err := m.generate()
	if messages, _ := errors.AsType[scanner.ErrorList](err); len(messages) == 0 || !strings.Contains(messages[0].Msg, "-library") {
		t.Fatalf("got the error %v, want advice to use -library", err)
	}
	output, err := unify.Generate(library.dir, unify.Options{Library: true}, ".")
	must(t, err)
	must(t, output.Write())
	must(t, m.generate())
	m.expectOutput(t, "lanes 15 <nil>")
}

func TestExplainProcesses(t *testing.T) {
	t.Parallel()
	m := newModule(t)
	m.add(t, "explainedprocesses")
	output, err := unify.Generate(m.dir, unify.Options{}, "./...")
	must(t, err)
	var own scanner.ErrorList // the notes on the user's own code; those on the library's change as it is tuned
	for _, note := range output.Explain() {
		if !strings.Contains(note.Msg, ": in ") {
			own = append(own, note)
		}
	}
	m.expect(t, own)
	if costly := output.Costliest(); !slices.ContainsFunc(costly, func(note *scanner.Error) bool { return strings.Contains(note.Msg, "wakes processes") }) {
		t.Errorf("got the costly lines %v, want a wait among them", costly)
	}
	for _, note := range slices.Concat(output.Explain(), output.Costliest()) {
		if filepath.Base(note.Pos.Filename) != "clinic.go" {
			t.Errorf("%v is not at a line of the user's", note)
		}
		if strings.Contains(note.Msg, "Holding") {
			t.Errorf("%v is on code that never runs for a process with one unit", note)
		}
	}
}
