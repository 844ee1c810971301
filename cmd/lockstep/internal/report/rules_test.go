package report

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/qnet/modelfile"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// helpDesk returns a network with retries, changes of class, initial customers and sequences.
func helpDesk() qnet.Network {
	times := map[string]random.Distribution{"desk": random.Exponential(1), "delay": random.Constant(5)}
	return qnet.Network{
		Day: []float64{5, 5},
		Stations: []qnet.Station{
			{Name: "desk", Staffing: []int{2, qnet.Infinite}, Capacity: 9, ShiftEnd: qnet.Resume, Discipline: qnet.LIFO, ByClass: true, NumberUpTo: 2},
			{Name: "delay", Servers: qnet.Infinite},
		},
		Classes: []qnet.Class{
			{
				Name: "call", Enter: qnet.To("desk"), Initial: map[string]int{"desk": 3}, Baulk: map[string][]float64{"desk": {0, 0.5, 1}},
				OnBaulk:   map[string]qnet.Route{"desk": {{P: 0.4, To: []string{"delay"}, Class: "retry"}}},
				Sequences: qnet.Sequences{Arrivals: []float64{0, 0}, Service: map[string][]float64{"desk": {1, 2, 3, 4, 5, 6, 7}}},
			},
			{Name: "retry", Service: times, Route: map[string]qnet.Route{"delay": {{P: 1, To: []string{"desk", "delay"}, RandomTies: true}}}},
			{Name: "backlog", Service: times, Initial: map[string]int{"delay": 2}},
		},
	}
}

// pageOf returns the texts of the page for a network whose run has the given estimates.
func pageOf(t *testing.T, n qnet.Network, estimates map[string]float64) map[string][]string {
	testkit.Must(t, n.Validate())
	result := &sim.Result{Replications: 2, Confidence: 0.95}
	for name, x := range estimates {
		result.Metrics = append(result.Metrics, sim.Metric{Name: name, Estimate: sim.Estimate{Mean: x, N: 2}})
	}
	slices.SortFunc(result.Metrics, func(a, b sim.Metric) int { return strings.Compare(a.Name, b.Name) })
	_, texts := render(t, &modelfile.Study{Scenarios: []sim.Scenario[qnet.Network]{{Model: n}}}, sim.Results{result})
	return texts
}

func checkTexts(t *testing.T, texts map[string][]string, element string, want ...string) {
	t.Helper()
	for _, text := range want {
		if !slices.Contains(texts[element], text) {
			t.Errorf("no <%s> has %q, only %q", element, text, texts[element])
		}
	}
}

func TestTheModelShowsEveryRule(t *testing.T) {
	texts := pageOf(t, helpDesk(), nil)
	checkTexts(t, texts, "td", "by period: 2, ∞", "last in, first out; shifts interrupt, to resume", "gaps of Sequence(0, 0); at time 0: 3 at desk",
		"those who change to it", "Sequence(7 values from 1 to 7)", "the shortest of (desk, delay) with random ties",
		"50% at a line of 1, 100% at a line of 2 or more", "delay as retry 40%, leave 60%")
	checkTexts(t, texts, "text", "2 to ∞ servers, capacity 9", "a sequence of 2 arrivals", "call 40% after baulking as retry", "3 at time 0", "2 at time 0")
	if slices.Contains(texts["text"], "retry") {
		t.Error("a class without customers of its own has a box")
	}
}

func TestAClosedCustomerStartsAgainInItsFirstClass(t *testing.T) {
	n := tandem("p", "a", "b")
	n.Classes = append(n.Classes, qnet.Class{Name: "q", Service: n.Classes[0].Service})
	p := &n.Classes[0]
	p.Arrivals, p.Population, p.Route["a"] = random.Distribution{}, 2, qnet.Route{{P: 1, To: []string{"b"}, Class: "q"}}
	rg := newRouteGraph(n)
	_, links := rg.prune()
	var got []string
	for _, l := range links {
		got = append(got, fmt.Sprint(rg.name(l.from), ">", rg.name(l.to), rg.label(l).lines))
	}
	if want := []string{"p>a[]", "a>b[as q]", "b>p[start again]"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestOptionalMetricsBelongToTheirStation(t *testing.T) {
	n := helpDesk()
	n.Stations = append(n.Stations, qnet.Station{Name: "delay.class.call", Servers: 1})
	texts := pageOf(t, n, map[string]float64{
		"station.desk.wait": 2, "station.desk.baulk": 0.1, "station.desk.class.call.wait": 3, "station.desk.class.call.wait.p95": 9, "station.delay.class.call.wait": 1,
		"station.desk.number": 1.5, "station.desk.number.0": 0.4, "station.desk.number.1": 0.3, "station.desk.number.2": 0.2, "station.desk.number.more": 0.1,
	})
	checkTexts(t, texts, "h2", "Number present")
	checkTexts(t, texts, "h3", "Classes at stations")
	checkTexts(t, texts, "td", "call at desk")
	checkTexts(t, texts, "span", "call at desk", "delay.class.call")
	checkTexts(t, texts, "title", "0: 40%", "2: 20%", "over 2: 10%")
	if slices.Contains(texts["td"], "desk.number") || slices.Contains(texts["td"], "desk.class.call") {
		t.Errorf("a part of a metric's name is taken for a station: %q", texts["td"])
	}
}

func TestALongDistributionHasWideBars(t *testing.T) {
	estimates := map[string]float64{"station.desk.number.more": 0}
	for n := range 1001 {
		estimates[fmt.Sprint("station.desk.number.", n)] = 0
		if n < 100 {
			estimates[fmt.Sprint("station.desk.number.", n)] = 0.01
		}
	}
	checkTexts(t, pageOf(t, helpDesk(), estimates), "title", "0 to 1: 2%", "98 to 99: 2%")
}
