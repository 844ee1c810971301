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

// BenchmarkNetwork times whole runs on one core. The M/M/1 file is as long as the
// model of BenchmarkSim, whose usual simulator is its baseline.
func BenchmarkNetwork(b *testing.B) {
	file := func(name string, settings ...string) {
		study, err := modelfile.Load("../examples/"+name+".toml", settings...)
		check(b, err)
		benchmarkNetwork(b, name, study.Scenarios[0].Model, study.Options)
	}
	file("mm1", fmt.Sprint("run.horizon=", customers/load), "run.warmup=0", fmt.Sprint("run.replications=", replications))
	file("contact-centre")
	for _, stations := range []int{2, 20, 200} {
		benchmarkNetwork(b, fmt.Sprint("ring", stations), ring(stations), sim.Options{Horizon: 40_000 / float64(stations), Replications: replications})
	}
}

func benchmarkNetwork(b *testing.B, name string, n qnet.Network, o sim.Options) {
	time := func(by string, path sim.Path, isa cpufeat.ISA) {
		b.Run("model="+name+"/by="+by, func(b *testing.B) {
			check(b, cpufeat.Use(isa))
			o.Workers, o.Path = 1, path
			var events int64
			for b.Loop() {
				result, err := qnet.Run(b.Context(), n, o)
				check(b, err)
				events = result.Events
			}
			report(b, "ns/event", int(events))
		})
	}
	isas := cpufeat.Available()
	time("scalar", sim.Scalar, isas[0])
	time("faster", sim.Faster, isas[0])
	for _, isa := range isas {
		time(isa.String(), sim.Lanes, isa)
	}
}
