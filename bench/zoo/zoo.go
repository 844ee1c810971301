// Package zoo lists seven models from different fields, each with a simulator in plain Go
// (package usual) to compare it with. The models are written as a user would write them, and are
// never changed to suit the generator. BenchmarkZoo in package bench times them.
//
// The kernels of the models are not committed. The tests here and the benchmarks generate
// them. Any other program runs the models as scalar Go until go generate has run.
package zoo

import (
	"github.com/lockstep/lockstep/bench/zoo/clinic"
	"github.com/lockstep/lockstep/bench/zoo/clinicprocess"
	"github.com/lockstep/lockstep/bench/zoo/jobshop"
	"github.com/lockstep/lockstep/bench/zoo/jobshopprocess"
	"github.com/lockstep/lockstep/bench/zoo/loadbalancer"
	"github.com/lockstep/lockstep/bench/zoo/reliability"
	"github.com/lockstep/lockstep/bench/zoo/services"
	"github.com/lockstep/lockstep/bench/zoo/sir"
	"github.com/lockstep/lockstep/bench/zoo/timers"
	"github.com/lockstep/lockstep/bench/zoo/usual"
	"github.com/lockstep/lockstep/sim"
)

// A Model describes one model of the zoo.
type Model struct {
	Name         string // of its package
	Hard         string // what makes it hard to run in lanes
	Replications int    // in a timed run, which then has two to four million events
	Run          func(sim.Options) (*sim.Result, error)
	Usual        usual.Simulator // the baseline
}

// Models lists all models of the zoo.
var Models = []Model{
	{"jobshop", "routes in tables; each lane is at a different station", 64, jobshop.Run, usual.Jobshop},
	{"clinic", "branching routes, a distribution for each stage, histograms", 2048, clinic.Run, usual.Clinic},
	{"sir", "hundreds of pending events; each recovery cancels one", 1024, sir.Run, usual.SIR},
	{"loadbalancer", "64 lines; nearly every timeout is cancelled", 64, loadbalancer.Run, usual.Loadbalancer},
	{"reliability", "replications of about 16 events", 131072, reliability.Run, usual.Reliability},
	{"services", "eight kinds of event, processor sharing, timeouts and retries", 32, services.Run, usual.Services},
	{"timers", "5,000 pending events with tied times; each request reschedules one", 32, timers.Run, usual.Timers},
}

// A Rewrite is a model of the zoo, written again as processes.
type Rewrite struct {
	Model
	AsProcesses func(sim.Options) (*sim.Result, error)
}

// Rewrites lists the models that also exist as processes, in a package whose name ends in "process".
var Rewrites = []Rewrite{{Models[0], jobshopprocess.Run}, {Models[1], clinicprocess.Run}}
