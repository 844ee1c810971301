// Package modeldriver compares a model's runs in lanes, on every ISA that can
// run here, with its runs as scalar Go. The tests copy it into a scratch module.
package modeldriver

import (
	"context"
	"errors"
	"fmt"
	"log"
	"reflect"
	"slices"

	"scratch/driver"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/sim"
)

// A Case is one marked model.
type Case struct {
	model   reflect.Type
	compare func(models reflect.Value, o sim.Options) (sim.Results, error)
}

// NewCase returns the case of the model M.
func NewCase[M any, P sim.Model[M]]() Case {
	return Case{reflect.TypeFor[M](), func(models reflect.Value, o sim.Options) (sim.Results, error) {
		var scenarios []sim.Scenario[M]
		for i, model := range models.Interface().([]M) {
			scenarios = append(scenarios, sim.Scenario[M]{Name: fmt.Sprint(i), Model: model})
		}
		return sim.Compare[M, P](context.Background(), scenarios, o)
	}}
}

func (c Case) String() string { return c.model.String() }

// Run compares the run in lanes with the scalar path in every experiment. In the report, Returned
// counts the replications that have finished, and Panicked counts the experiments that have failed as
// they should.
func (c Case) Run() driver.Report {
	report := driver.Report{Name: c.String()}
	for _, e := range experiments(c.String()) {
		if err := c.check(e, &report); err != nil {
			report.Mismatch = fmt.Sprintf("%v, %v: %v", c, e, err)
			break
		}
	}
	return report
}

func (c Case) check(e experiment, report *driver.Report) error {
	models := e.scenarios(c.model)
	run := func(path sim.Path) outcome {
		o := e.Options
		o.Path = path
		results, err := c.compare(models, o)
		return outcome{results, err}
	}

	want := run(sim.Scalar)
	if _, failed := errors.AsType[*sim.Error](want.err); failed && e.mayFail {
		report.Panicked++
	} else if want.err != nil {
		return fmt.Errorf("the scalar path should not fail: %w", want.err)
	}
	for _, r := range want.results {
		report.Returned += r.Replications
	}
	// The pure-Go form goes first: if it differs too, the bug is not in a back end for assembly.
	for _, isa := range slices.Backward(cpufeat.Available()) {
		if err := cpufeat.Use(isa); err != nil {
			log.Fatal(err)
		}
		for _, path := range []sim.Path{sim.Lanes, sim.Faster} {
			got := run(path)
			err := got.compare(want)
			if err == nil && path == sim.Lanes {
				err = got.ranInLanes(isa)
			}
			if err != nil {
				return fmt.Errorf("on the path %s with %s, %w", path, isa, err)
			}
		}
	}
	return nil
}
