package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os/exec"
	"path/filepath"
	"reflect"
	"strconv"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/sim"
)

func TestAgainstTheory(t *testing.T) {
	results := simtest.SameInLanes(t, sim.Options{Replications: 21},
		sim.Scenario[MM1]{Name: "light", Model: MM1{Gap: 2, Customers: 2000}},
		sim.Scenario[MM1]{Name: "heavy", Model: MM1{Gap: 1 / 0.8, Customers: 5000}},
	)
	simtest.Agrees(t, results[0], 0.05, map[string]float64{"sojourn": 1 / (1 - 0.5)})
	simtest.Agrees(t, results[1], 0.1, map[string]float64{"sojourn": 1 / (1 - 0.8)})
}

// build builds the example in a directory, and returns the program's path.
func build(t testing.TB, dir string) string {
	program := filepath.Join(t.TempDir(), "example.exe")
	output, err := exec.Command("go", "build", "-o", program, dir).CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return program
}

func TestHasTheFlagsAndTheResultsOfMM1(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds two programs")
	}
	type behaviour struct {
		flags   string
		Metrics map[string]json.RawMessage
	}
	observe := func(dir string) (b behaviour) {
		program := build(t, dir)
		usage, _ := exec.Command(program, "-h").CombinedOutput()
		_, flags, _ := bytes.Cut(usage, []byte("\n")) // the first line has the program's path
		b.flags = string(flags)
		output, err := exec.Command(program, "-customers", "1000", "-replications", "20", "-json").Output()
		testkit.Must(t, err)
		testkit.Must(t, json.Unmarshal(output, &b))
		return b
	}
	if got, want := observe("."), observe("../mm1"); want.flags == "" || want.Metrics["sojourn"] == nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %s, want %s", got, want)
	}
}

// BenchmarkCustomer times a customer on one core: in this program and in mm1, in this model as ordinary Go, and in SimPy.
// The programs' times include their start.
func BenchmarkCustomer(b *testing.B) {
	const customers, replications = 100_000, 256
	time := func(name string, customers int, run func() error) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				testkit.Must(b, run())
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)/float64(customers), "ns/customer")
		})
	}
	for _, dir := range []string{"../mm1", "../mm1process"} {
		program := build(b, dir)
		time(filepath.Base(dir), customers*replications, func() error {
			return exec.Command(program, "-workers=1", fmt.Sprint("-customers=", customers), fmt.Sprint("-replications=", replications)).Run()
		})
	}
	time("ungenerated", customers, func() error {
		_, err := sim.Run(b.Context(), MM1{Gap: 1 / 0.9, Customers: customers}, sim.Options{Replications: 1, Path: sim.Scalar})
		return err
	})
	for _, python := range []string{"python3", "/usr/bin/python3"} {
		if exec.Command(python, "-c", "import simpy").Run() == nil {
			time("simpy", 5*customers, func() error { return exec.Command(python, "mm1.py", strconv.Itoa(5*customers)).Run() })
			return
		}
	}
	b.Log("no python3 has SimPy")
}
