// Package driver compares unified functions with their scalar source, on every
// ISA that can run here. The tests copy it into a scratch module, with a list of
// the functions there.
package driver

import (
	"encoding/json"
	"flag"
	"fmt"
	"hash/fnv"
	"log"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"

	"github.com/lockstep/lockstep/cpufeat"
)

// A Case is one marked function or method. Only reflection can call functions
// of every signature, hence the empty interfaces.
type Case struct {
	Name   string
	Scalar any   // F, or (*T).M
	Lanes  any   // FLanes, or (*TLanes).M
	New    any   // NewTLanes, for a method
	Shared []int // the positions of the shared parameters, not counting a receiver
}

// A Report is the outcome of one case.
type Report struct {
	Name     string
	Returned int    // calls of the scalar function that did not panic
	Panicked int    // panics of the scalar function that the lane form was checked to reproduce
	Mismatch string // the first difference that was found, or ""
}

// A shape is a width, and the percentage of lanes that are active.
type shape struct{ width, density int }

// shapes covers one lane, a partly filled vector, one whole word of a mask, and more than one word.
// The narrow shapes come first, so that a mismatch is reported in its simplest form.
var shapes = []shape{
	{1, 100}, {1, 100}, {1, 100}, {1, 0},
	{13, 100}, {13, 0}, {13, 20}, {13, 80},
	{64, 100}, {64, 10},
	{70, 85}, {70, 40},
}

// A Test is a Case, or anything else that gives a Report. Its String is its name.
type Test interface {
	fmt.Stringer
	Run() Report
}

// Main runs the cases that the command line names, or all, and prints a line of
// JSON as each ends. So if one crashes, it is the first without a line.
func Main[T Test](cases []T) {
	skip := flag.Int("skip", 0, "how many cases to leave out at the start")
	flag.Parse()
	output := json.NewEncoder(os.Stdout)
	for _, c := range cases[*skip:] {
		if flag.NArg() > 0 && !slices.Contains(flag.Args(), c.String()) {
			continue
		}
		if err := output.Encode(c.Run()); err != nil {
			log.Fatal(err)
		}
	}
}

func (c Case) String() string { return c.Name }

// Run calls the function at every shape, on every ISA.
func (c Case) Run() Report {
	report := Report{Name: c.Name}
	name := fnv.New64()
	name.Write([]byte(c.Name))
	// The pure-Go form goes first: if it differs too, the bug is not in a back end for assembly.
	for _, isa := range slices.Backward(cpufeat.Available()) {
		if err := cpufeat.Use(isa); err != nil {
			log.Fatal(err)
		}
		t := trial{Case: c, inputSource: inputSource{rand.New(rand.NewPCG(name.Sum64(), 0))}, report: &report}
		for _, s := range shapes {
			t.shape = s
			if err := t.run(); err != nil {
				report.Mismatch = fmt.Sprintf("%s on %s, width %d: %v", c.Name, isa, s.width, err)
				return report
			}
		}
	}
	return report
}

func (c Case) isMethod() bool { return c.New != nil }

func (c Case) isShared(parameter int) bool { return slices.Contains(c.Shared, parameter) }

// parameters returns the types of the scalar function's parameters, without the receiver.
func (c Case) parameters() []reflect.Type {
	types := slices.Collect(reflect.TypeOf(c.Scalar).Ins())
	if c.isMethod() {
		return types[1:]
	}
	return types
}
