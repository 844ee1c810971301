package qnet_test

import (
	"math"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// checkAgainstTheory fails unless each exact value lies in the 99.9% interval of its metric, and that
// interval is narrow.
func checkAgainstTheory(t *testing.T, n qnet.Network, exact metrics) {
	t.Helper()
	o, tolerance := sim.Options{Warmup: 300, Horizon: 10_000, Replications: 48, Confidence: 0.999, Seed: 1}, 0.08
	if testing.Short() {
		o.Horizon, o.Replications, tolerance = 1500, 16, 0.6
	}
	r, err := qnet.Run(t.Context(), n, o)
	testkit.Must(t, err)
	for name, want := range exact {
		m := simtest.Metric(t, r, name)
		t.Logf("%v; exactly %.5g", m, want)
		if !m.Covers(want) || m.HalfWidth > tolerance*want {
			t.Errorf("got %v, want %.5g", m, want)
		}
	}
}

func poisson(name string, rate float64, service random.Distribution) qnet.Class {
	return qnet.Class{Name: name, Arrivals: exp(1 / rate), Enter: qnet.To("a"), Service: times{"a": service}}
}

// singleStation returns a network of the one station s, which it names a.
func singleStation(s qnet.Station, all ...qnet.Class) qnet.Network {
	s.Name = "a"
	return qnet.Network{Stations: stations{s}, Classes: all}
}

// number is the identity on the states of a birth-death chain, so its mean is the mean number present.
func number(n int) float64 { return float64(n) }

// indicator returns a function that is 1 in the given state, and 0 in all others.
func indicator(state int) func(int) float64 {
	return func(n int) float64 { return float64(1 - min(1, max(n-state, state-n))) }
}

func TestMMcK(t *testing.T) {
	t.Parallel()
	const rate, c, k = 2.7, 3, 8
	mean := simtest.Steady(k, func(int) float64 { return rate }, func(n int) float64 { return float64(min(n, c)) })
	queue, served := mean(func(n int) float64 { return float64(max(n-c, 0)) }), rate*(1-mean(indicator(k)))
	checkAgainstTheory(t, singleStation(qnet.Station{Servers: c, Capacity: k}, poisson("c", rate, exp(1))), metrics{
		"station.a.loss": mean(indicator(k)), "station.a.queue": queue, "station.a.number": mean(number), "station.a.wait": queue / served,
		"station.a.sojourn": mean(number) / served, "station.a.throughput": served, "station.a.utilization": served / c,
		"station.a.service_level": mean(indicator(0)) + mean(indicator(1)) + mean(indicator(2)),
	})
}

func TestErlangA(t *testing.T) {
	t.Parallel()
	const rate, c, patience = 4.2, 4, 2.0
	waiting := func(n int) float64 { return float64(max(n-c, 0)) }
	mean := simtest.Steady(200, func(int) float64 { return rate }, func(n int) float64 { return float64(min(n, c)) + waiting(n)/patience })
	callers := with(poisson("c", rate, exp(1)), func(c *qnet.Class) { c.Patience = times{"a": exp(patience)} })
	checkAgainstTheory(t, singleStation(qnet.Station{Servers: c}, callers), metrics{
		"station.a.renege": mean(waiting) / patience / rate, "station.a.queue": mean(waiting), "station.a.number": mean(number),
	})
}

func TestWaitsOfMM1(t *testing.T) {
	t.Parallel()
	const load, target = 0.7, 3
	quantile := func(p float64) float64 { return math.Log(load/(1-p)) / (1 - load) }
	checkAgainstTheory(t, singleStation(qnet.Station{Servers: 1, WaitTarget: target}, poisson("c", load, exp(1))), metrics{
		"station.a.wait.p50": quantile(0.5), "station.a.wait.p95": quantile(0.95), "station.a.service_level": 1 - load*math.Exp(-(1-load)*target),
	})
}

// The wait is that of Pollaczek and Khinchine.
func TestMG1(t *testing.T) {
	t.Parallel()
	const rate = 0.6
	for _, c := range []struct {
		service  random.Distribution // of mean 1
		variance float64
	}{
		{fixed(1), 0}, {random.Erlang(4, 1), 0.25}, {random.H2(1, 1.5), 2.25}, {random.Lognormal(1, 0.5), 0.25},
		{random.Gamma(0.5, 2), 2}, {random.Empirical([]float64{0, 1, 2}), 1.0 / 3},
	} {
		t.Run(c.service.String(), func(t *testing.T) {
			checkAgainstTheory(t, singleStation(qnet.Station{Servers: 1}, poisson("c", rate, c.service)), metrics{
				"station.a.wait": rate * (1 + c.variance) / (2 * (1 - rate)), "station.a.utilization": rate,
			})
		})
	}
}

func TestPriorities(t *testing.T) {
	t.Parallel()
	// The high class has exponential services of mean 1, and the low one fixed ones of 2.
	const highRate, lowRate = 0.3, 0.15
	const highLoad, load = highRate, highRate + 2*lowRate
	const highResidual, residual = highRate * 2 / 2, highRate*2/2 + lowRate*4/2
	high := with(poisson("high", highRate, exp(1)), func(c *qnet.Class) { c.Priority = 1 })
	low := poisson("low", lowRate, fixed(2))

	checkAgainstTheory(t, singleStation(qnet.Station{Servers: 1}, low, high), metrics{
		"class.high.sojourn": 1 + residual/(1-highLoad), "class.low.sojourn": 2 + residual/((1-highLoad)*(1-load)),
	})
	checkAgainstTheory(t, singleStation(qnet.Station{Servers: 1, Preempt: qnet.Resume}, low, high), metrics{
		"class.high.sojourn": 1 + highResidual/(1-highLoad), "class.low.sojourn": 2/(1-highLoad) + residual/((1-highLoad)*(1-load)),
	})
	// A low service ends once it has had a time of 2 without a high arrival.
	checkAgainstTheory(t, singleStation(qnet.Station{Servers: 1, Preempt: qnet.Restart}, low, high), metrics{
		"class.high.sojourn": 1 + highResidual/(1-highLoad), "station.a.utilization": highLoad + lowRate*math.Expm1(2*highRate)/highRate,
	})
}

func TestJacksonNetwork(t *testing.T) {
	t.Parallel()
	n := qnet.Network{
		Stations: stations{{Name: "a", Servers: 1}, {Name: "b", Servers: 2}, {Name: "c", Servers: qnet.Infinite}},
		Classes: classes{{
			Name: "job", Arrivals: exp(1), Enter: qnet.Route{{P: 0.75, To: []string{"a"}}, {P: 0.25, To: []string{"b"}}},
			Service: times{"a": exp(0.5), "b": exp(1.2), "c": exp(3)},
			Route:   routes{"a": {{P: 0.6, To: []string{"b"}}, {P: 0.2, To: []string{"c"}}}, "b": {{P: 0.5, To: []string{"a"}}}},
		}},
	}
	const atA, atB, atC = 1.25, 1.0, 0.25 // the rates that solve the traffic equations
	const inA, inB, inC = 0.5 * atA / (1 - 0.5*atA), 1.2 * atB / (1 - 0.6*0.6*atB*atB), 3 * atC
	checkAgainstTheory(t, n, metrics{
		"station.a.number": inA, "station.b.number": inB, "station.c.number": inC, "station.a.throughput": atA, "class.job.sojourn": inA + inB + inC,
	})
	for i, want := range []qnet.Load{{"a", atA, 0.625, 0.625}, {"b", atB, 1.2, 0.6}, {"c", atC, 0.75, 0}} {
		if got := n.Loads()[i]; math.Abs(got.Rate-want.Rate)+math.Abs(got.Work-want.Work)+math.Abs(got.PerServer-want.PerServer) > 1e-12 {
			t.Errorf("got the load %+v, want %+v", got, want)
		}
	}
}

func TestClosedNetworkByMeanValueAnalysis(t *testing.T) {
	t.Parallel()
	const users, think, cpuDemand, diskDemand = 8, 5.0, 4 * 0.15, 3 * 0.25
	var cpu, disk, throughput float64
	for n := 1.0; n <= users; n++ {
		atCPU, atDisk := cpuDemand*(1+cpu), diskDemand*(1+disk)
		throughput = n / (think + atCPU + atDisk)
		cpu, disk = throughput*atCPU, throughput*atDisk
	}
	checkAgainstTheory(t, qnet.Network{
		Stations: stations{{Name: "think", Servers: qnet.Infinite}, {Name: "cpu", Servers: 1}, {Name: "disk", Servers: 1}},
		Classes: classes{{
			Name: "user", Population: users, Enter: qnet.To("think"),
			Service: times{"think": random.Uniform(0, 2*think), "cpu": exp(0.15), "disk": exp(0.25)},
			Route:   routes{"think": qnet.To("cpu"), "cpu": {{P: 0.75, To: []string{"disk"}}}, "disk": qnet.To("cpu")},
		}},
	}, metrics{
		"station.cpu.number": cpu, "station.disk.number": disk, "class.user.throughput": throughput, "class.user.sojourn": users / throughput,
	})
}

// At a shared station, an open class slows a closed one as if the server's speed were reduced by the
// open class's load.
func TestMixedClasses(t *testing.T) {
	t.Parallel()
	const users, think, openLoad = 3, 4.0, 0.3
	var closed, throughput float64
	for n := 1.0; n <= users; n++ {
		stay := (1 + closed) / (1 - openLoad)
		throughput = n / (think + stay)
		closed = throughput * stay
	}
	checkAgainstTheory(t, qnet.Network{
		Stations: stations{{Name: "think", Servers: qnet.Infinite}, {Name: "a", Servers: 1}},
		Classes: classes{
			poisson("open", openLoad, exp(1)),
			{Name: "user", Population: users, Enter: qnet.To("think"), Service: times{"think": exp(think), "a": exp(1)}, Route: routes{"think": qnet.To("a")}},
		},
	}, metrics{"class.user.throughput": throughput, "class.open.sojourn": (1 + closed) / (1 - openLoad)})
}

// A first station that is never idle, and blocks after service, acts as one more place in the second.
func TestBlocking(t *testing.T) {
	t.Parallel()
	const capacity = 2
	mean := simtest.Steady(capacity+1, func(int) float64 { return 1 }, func(int) float64 { return 1 / 0.8 })
	checkAgainstTheory(t, qnet.Network{
		Stations: stations{{Name: "a", Servers: 1}, {Name: "b", Servers: 1, Capacity: capacity, Blocks: true}},
		Classes:  classes{{Name: "c", Population: 10, Enter: qnet.To("a"), Service: times{"a": exp(1), "b": exp(0.8)}, Route: routes{"a": qnet.To("b")}}},
	}, metrics{"station.a.blocked": mean(indicator(capacity + 1)), "station.b.throughput": 1 - mean(indicator(capacity+1))})
}

func TestBatchesWithEmptyOnes(t *testing.T) {
	t.Parallel()
	const rate, size = 0.3, 2.0
	const load, square = rate * size, size + size*size
	batched := with(poisson("c", rate, exp(1)), func(c *qnet.Class) { c.Batch = random.Poisson(size) })
	checkAgainstTheory(t, singleStation(qnet.Station{Servers: 1}, batched), metrics{"station.a.number": (load + rate*square) / (2 * (1 - load))})
}

func TestRatesByPeriod(t *testing.T) {
	t.Parallel()
	n := singleStation(qnet.Station{Servers: qnet.Infinite}, with(poisson("c", 1, exp(1)), func(c *qnet.Class) { c.Pace = []float64{0.5, 0, 3, 0} }))
	n.Day = []float64{10, 0.1, 20, 7.3}
	for _, c := range []struct{ from, to, want float64 }{{0, 10, 5}, {47.4, 47.5, 0}, {47.5, 67.5, 60}, {67.5, 74.8, 0}, {0, 74.8, 130}} {
		r, err := qnet.Run(t.Context(), n, sim.Options{Warmup: c.from, Horizon: c.to, Replications: 200, Confidence: 0.999})
		testkit.Must(t, err)
		if m := simtest.Metric(t, r, "station.a.arrivals"); !m.Covers(c.want) || math.Abs(m.StdDev-math.Sqrt(c.want)) > 0.2*m.StdDev {
			t.Errorf("from %v to %v: got %v with sd %v, want a Poisson count of mean %v", c.from, c.to, m, m.StdDev, c.want)
		}
	}
}
