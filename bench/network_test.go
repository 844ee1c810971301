package bench

import (
	"fmt"
	"testing"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/qnet/modelfile"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// ring returns a closed ring of single servers, with two customers for each.
func ring(stations int) qnet.Network {
	var n qnet.Network
	c := qnet.Class{Name: "job", Population: 2 * stations, Service: map[string]random.Distribution{}, Route: map[string]qnet.Route{}}
	for i := range stations {
		name := fmt.Sprint(i)
		n.Stations = append(n.Stations, qnet.Station{Name: name, Servers: 1})
		c.Enter = append(c.Enter, qnet.Branch{P: 1 / float64(stations), To: []string{name}})
		c.Service[name], c.Route[name] = random.Exponential(1), qnet.To(fmt.Sprint((i+1)%stations))
	}
	n.Classes = []qnet.Class{c}
	return n
}

// BenchmarkNetwork times whole runs on one core. The model file mm1.toml runs for as many customers
// as the model of BenchmarkSim, so the baseline of that model, the function usual, serves for it too.
func BenchmarkNetwork(b *testing.B) {
	timeFile := func(name string, settings ...string) {
		study, err := modelfile.Load("../examples/"+name+".toml", settings...)
		check(b, err)
		benchmarkNetwork(b, name, study.Scenarios[0].Model, study.Options)
	}
	timeFile("mm1", fmt.Sprint("run.horizon=", customers/utilization), "run.warmup=0", fmt.Sprint("run.replications=", replications))
	timeFile("contact-centre")
	for _, stations := range []int{2, 20, 200} {
		benchmarkNetwork(b, fmt.Sprint("ring", stations), ring(stations), sim.Options{Horizon: 40_000 / float64(stations), Replications: replications})
	}
}

// benchmarkNetwork times a network on the scalar path, on the default path, and in lanes on each ISA.
func benchmarkNetwork(b *testing.B, name string, n qnet.Network, o sim.Options) {
	run := func(o sim.Options) (*sim.Result, error) { return qnet.Run(b.Context(), n, o) }
	timePath := func(by string, path sim.Path, isa cpufeat.ISA) {
		o.Workers, o.Path = 1, path
		b.Run("model="+name+"/by="+by, func(b *testing.B) { benchmarkRun(b, isa, run, o) })
	}
	isas := cpufeat.Available()
	timePath("scalar", sim.Scalar, isas[0])
	timePath("faster", sim.Faster, isas[0])
	for _, isa := range isas {
		timePath(isa.String(), sim.Lanes, isa)
	}
}
