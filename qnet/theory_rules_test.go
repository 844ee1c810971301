package qnet_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// In M/M/1 with a mean service time of 1, every order of service gives the same mean wait. Its second moment
// is 2ρ/(1-ρ)² under FIFO, which LIFO divides by 1-ρ and random order by 1-ρ/2.
func TestTheOrderOfServiceChangesOnlyTheSpreadOfWaits(t *testing.T) {
	t.Parallel()
	const load, tolerance = 0.6, 0.07 // the second moments differ by 43% or more
	o := sim.Options{Warmup: 300, Horizon: 20_000, Replications: 48, Confidence: 0.999, Seed: 1}
	if testing.Short() {
		t.Skip("it takes long under emulation")
	}
	for discipline, divisor := range map[qnet.Discipline]float64{qnet.FIFO: 1, qnet.LIFO: 1 - load, qnet.RandomOrder: 1 - load/2} {
		r, err := qnet.Run(t.Context(), singleStation(qnet.Station{Servers: 1, Discipline: discipline}, poisson("c", load, exp(1))), o)
		testkit.Must(t, err)
		wait := simtest.Metric(t, r, "station.a.wait")
		square := 0.0 // by the midpoint rule over the quantiles
		const points = 20_000
		for i := range points {
			square += math.Pow(wait.Histogram.Quantile((float64(i)+0.5)/points), 2) / points
		}
		if want := 2 * load / ((1 - load) * (1 - load)) / divisor; !wait.Covers(load/(1-load)) || math.Abs(square/want-1) > tolerance {
			t.Errorf("discipline %d: got %v with the second moment %.4g, want %.4g and %.4g", discipline, wait, square, load/(1-load), want)
		}
	}
}

// Under LIFO, a customer who finds the server busy waits for one busy period.
func TestTheTailOfWaitsUnderLIFO(t *testing.T) {
	t.Parallel()
	const load, target = 0.6, 2.0
	// The busy period's density is exp(-(1+ρ)x) I₁(2x√ρ) / (x√ρ).
	ended := 0.0
	for x, dx := 0.0005, 0.001; x < target; x += dx {
		for k, term := 1.0, 1.0; k < 30; k, term = k+1, term*load*x*x/(k*(k+1)) {
			ended += math.Exp(-(1+load)*x) * term * dx
		}
	}
	checkAgainstTheory(t, singleStation(qnet.Station{Servers: 1, Discipline: qnet.LIFO, WaitTarget: target}, poisson("c", load, exp(1))), metrics{
		"station.a.service_level": 1 - load + load*ended,
	})
}

// The number present is that of M/M/c for any service time, and a sojourn is proportional to its service.
func TestProcessorSharingIsInsensitive(t *testing.T) {
	t.Parallel()
	for _, servers := range []int{1, 3} {
		rate := 0.6 * float64(servers)
		mean := simtest.Steady(200, func(int) float64 { return rate }, func(n int) float64 { return float64(min(n, servers)) })
		slowdown := mean(number) / rate
		n := singleStation(qnet.Station{Servers: servers, Discipline: qnet.ProcessorSharing, NumberUpTo: 2},
			poisson("short", rate/2, fixed(0.5)), preferred(poisson("long", rate/2, random.H2(1.5, 1.5))))
		checkAgainstTheory(t, n, metrics{
			"station.a.number": mean(number), "station.a.number.2": mean(indicator(2)), "station.a.utilization": 0.6,
			"class.short.sojourn": 0.5 * slowdown, "class.long.sojourn": 1.5 * slowdown,
		})
	}
}

func TestBaulkingIsABirthDeathChain(t *testing.T) {
	t.Parallel()
	const rate, servers, capacity = 2.4, 2, 6
	probabilities := []float64{0.1, 0.3, 0.6}
	baulks := func(n int) float64 {
		if n < servers || n == capacity {
			return 0
		}
		return probabilities[min(n-servers, len(probabilities)-1)]
	}
	mean := simtest.Steady(capacity, func(n int) float64 { return rate * (1 - baulks(n)) }, func(n int) float64 { return float64(min(n, servers)) })
	exact := metrics{
		"station.a.baulk": mean(baulks), "station.a.loss": mean(indicator(capacity)), "station.a.number": mean(number),
		"station.a.number.more": mean(indicator(5)) + mean(indicator(6)),
	}
	for n := range 5 {
		exact[fmt.Sprint("station.a.number.", n)] = mean(indicator(n))
	}
	checkAgainstTheory(t, singleStation(qnet.Station{Servers: servers, Capacity: capacity, NumberUpTo: 4}, baulking(poisson("c", rate, exp(1)), probabilities...)), exact)
}

// The waits are those of Cobham.
func TestWaitsByClass(t *testing.T) {
	t.Parallel()
	const residual = 0.2*2/2 + 0.1*4/2 + 0.4*0.25/2 // each rate times half the second moment of its service
	n := singleStation(qnet.Station{Servers: 1, ByClass: true},
		poisson("low", 0.4, fixed(0.5)), preferred(poisson("middle", 0.1, fixed(2))), preferred(preferred(poisson("high", 0.2, exp(1)))))
	checkAgainstTheory(t, n, metrics{
		"station.a.class.high.wait": residual / 0.8, "station.a.class.middle.wait": residual / (0.8 * 0.6), "station.a.class.low.wait": residual / (0.6 * 0.4),
		"station.a.class.low.service_level": 0.4,
	})
}

// In the M/M/1 retrial queue, the orbit holds ρ(ρ + λ/θ)/(1-ρ) customers, where θ is the rate at which each retries.
func TestTheRetrialQueue(t *testing.T) {
	t.Parallel()
	const load, meanDelay = 0.5, 2.0
	const orbit = load * (load + load*meanDelay) / (1 - load)
	exact := metrics{"station.b.number": orbit, "station.a.utilization": load, "class.c.sojourn": (orbit + load) / load}
	caller := with(poisson("c", load, exp(1)), func(c *qnet.Class) { c.Service["b"], c.Route = exp(meanDelay), routes{"b": qnet.To("a")} })
	checkAgainstTheory(t, beside(onePlace, delay, with(caller, func(c *qnet.Class) { c.OnLoss = toDelay })), exact)
	checkAgainstTheory(t, beside(oneServer, delay, with(baulking(caller, 1), func(c *qnet.Class) { c.OnBaulk = toDelay })), exact)
	checkAgainstTheory(t, beside(oneServer, delay, with(impatient(caller, 0), func(c *qnet.Class) { c.OnRenege = toDelay })), exact)
}

// A BCMP network: a shares its server, and b serves in order with one exponential time for all classes.
func TestANetworkWithAChangeOfClass(t *testing.T) {
	t.Parallel()
	n := beside(sharing, oneServer,
		qnet.Class{
			Name: "new", Arrivals: exp(2), Enter: qnet.To("a"), Service: times{"a": fixed(0.6), "b": exp(0.8)},
			Route: routes{"a": qnet.To("b"), "b": {{P: 0.4, To: []string{"a"}, Class: "rework"}}},
		},
		qnet.Class{Name: "rework", Service: times{"a": random.Erlang(2, 1.5), "b": exp(0.8)}, Route: routes{"a": qnet.To("b")}})
	const loadA, loadB = 0.5*0.6 + 0.2*1.5, 0.7 * 0.8
	const firstRound = 0.6/(1-loadA) + 0.8/(1-loadB)
	r := metrics{"station.a.number": loadA / (1 - loadA), "station.b.number": loadB / (1 - loadB), "class.new.throughput": 0.3, "class.rework.throughput": 0.2}
	r["class.new.sojourn"], r["class.rework.sojourn"] = firstRound, firstRound+1.5/(1-loadA)+0.8/(1-loadB)
	checkAgainstTheory(t, n, r)
}

func TestRandomTiesTreatEqualStationsAlike(t *testing.T) {
	t.Parallel()
	c := qnet.Class{
		Name: "c", Arrivals: exp(1), Enter: qnet.Route{{P: 1, To: []string{"a", "b", "c"}, RandomTies: true}},
		Service: times{"a": exp(1), "b": exp(1), "c": exp(1)},
	}
	n := qnet.Network{Stations: stations{{Name: "a", Servers: 1}, {Name: "b", Servers: 1}, {Name: "c", Servers: 1}}, Classes: classes{c}}
	checkAgainstTheory(t, n, metrics{"station.a.throughput": 1.0 / 3, "station.b.throughput": 1.0 / 3, "station.c.throughput": 1.0 / 3})
}

// In M/M/∞ with a mean service time of 1, the mean number at time t is λ + (n - λ)exp(-t).
func TestInitialCustomersDecay(t *testing.T) {
	t.Parallel()
	const rate, initial, horizon = 2.0, 20, 1.5
	n := singleStation(delay, with(poisson("c", rate, exp(1)), func(c *qnet.Class) { c.Initial = counts{"a": initial} }))
	r, err := qnet.Run(t.Context(), n, sim.Options{Horizon: horizon, Replications: 2000, Confidence: 0.999, Seed: 1})
	testkit.Must(t, err)
	for name, want := range (metrics{
		"station.a.unfinished": rate + (initial-rate)*math.Exp(-horizon), "station.a.arrivals": initial + rate*horizon,
		"station.a.number": rate - (initial-rate)*math.Expm1(-horizon)/horizon,
	}) {
		if m := simtest.Metric(t, r, name); !m.Covers(want) || m.HalfWidth > 0.05*want {
			t.Errorf("got %v, want %.5g", m, want)
		}
	}
}

// A server that always has work completes one service, of mean 1, for each unit of time on shift.
func TestServicesThatResumeLoseNoWork(t *testing.T) {
	t.Parallel()
	n := inShifts([]float64{3, 1}, qnet.Station{Staffing: []int{1, 0}, ShiftEnd: qnet.Resume}, qnet.Class{Name: "c", Population: 2, Enter: qnet.To("a"), Service: times{"a": random.Erlang(2, 1)}})
	checkAgainstTheory(t, n, metrics{"station.a.throughput": 0.75})
}
