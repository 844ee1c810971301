package suite

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/sim"
)

// A steps model has one metric that is size times one more than the number of the
// replication, and one metric that is always missing.
type steps struct {
	size   float64
	height sim.Tally
	None   sim.Tally `sim:"none"`
}

func (m *steps) Start(s *sim.Sim)           { m.height.Add(m.size * float64(s.Replication()+1)) }
func (m *steps) Handle(*sim.Sim, sim.Event) {}

func TestOutput(t *testing.T) {
	results, err := sim.Compare(t.Context(), []sim.Scenario[steps]{{Name: "a,b", Model: steps{size: 1}}, {Name: "=c", Model: steps{size: 3}}}, sim.Options{Replications: 3})
	testkit.Must(t, err)
	var text strings.Builder
	text.WriteString(results.String())
	testkit.Must(t, errors.Join(results.WriteCSV(&text, sim.Summary), results.WriteCSV(&text, sim.EachReplication)))
	want := `scenario  a,b            =c
metric    estimate ±95%  estimate ±95%  minus the first  basis
height    2.0 ± 2.5      6.0 ± 7.5      4.0 ± 5.0        pooled
none      missing [1]    missing [1]    missing          pooled
n = 3 for each estimate, unless its note says otherwise.
[1] n = 0
pooled: over the observations of all replications together.
6 replications and 0 events, as scalar Go
scenario,metric,mean,half_width,sd,n,pooled,pooled_half_width,seen_in,lower_bound,upper_bound
"a,b",height,2,2.484165003242203,1,3,2,2.4841650032422025,,,
"a,b",none,,,,0,,,,,
'=c,height,6,7.452495009726609,3,3,6,7.452495009726609,,,
'=c,none,,,,0,,,,,
scenario,replication,height,none
"a,b",0,1,
"a,b",1,2,
"a,b",2,3,
'=c,0,3,
'=c,1,6,
'=c,2,9,
`
	if text.String() != want {
		t.Errorf("got\n%s\nwant\n%s", &text, want)
	}

	text.Reset()
	testkit.Must(t, results.WriteJSON(&text, sim.EachReplication))
	summary, err := json.Marshal(results[0])
	testkit.Must(t, err)
	got := strings.Join(strings.Fields(text.String()), "") + string(summary)
	for _, part := range []string{
		`{"scenarios":[{"name":"a,b","metrics":{"height":{"mean":2,"half_width":2.48`, `"minus_first":{"mean":4,`, `"values":[3,6,9]`,
		`"values":[null,null,null]`, `"none":{"mean":null,"half_width":null,"sd":null,"n":0,"pooled":{"value":null,"half_width":null,"method":"pooled"}}},`,
		`"replications":3,"events":0,"seed":0,"confidence":0.95,"warnings":[],"path":"scalar"}`, `"confidence":0.95}],"warnings":[],`, `"n":3,"pooled":{"value":4,`,
	} {
		if !strings.Contains(got, part) {
			t.Errorf("%s has no %s", got, part)
		}
	}
}

// sweepOf returns results with the given scenario names. In scenario i, the metric "x" is 10i+1, 10i+2
// and 10i+3 in the three replications, and "rare" is never seen in scenario 0.
func sweepOf(names ...string) (results sim.Results) {
	for i, name := range names {
		x := float64(10 * i)
		rare := sim.Metric{Name: "rare", Estimate: sim.Estimate{N: 3}, Values: []float64{0, 0, 0}, Rare: &sim.Rarity{Bound: 0.63}}
		if i > 0 {
			rare = sim.Metric{Name: "rare", Estimate: sim.Estimate{Mean: 1, HalfWidth: 4.3, N: 3}, Values: []float64{0, 0, 3}, Rare: &sim.Rarity{SeenIn: 1}}
		}
		results = append(results, &sim.Result{Scenario: name, Confidence: 0.95, Replications: 3, Metrics: []sim.Metric{
			{Name: "x", Estimate: sim.Estimate{Mean: x + 2, HalfWidth: 2.5, N: 3}, Values: []float64{x + 1, x + 2, x + 3}}, rare,
		}})
	}
	return results
}

func TestTableChoosesTheLayoutThatFits(t *testing.T) {
	const notes = `n = 3 for each estimate, unless its note says otherwise.
[1] chance below 0.63
[2] seen in only 1
*: the interval of the paired difference excludes 0.
mean: `
	results := sweepOf("a=1 b=x", "a=1 b=y", "a=2 b=x", "a=2 b=y")
	for width, want := range map[int]string{
		128: `a       1               1                               2                               2
b       x               y                               x                               y
metric  estimate ±95%   estimate ±95%  minus the first  estimate ±95%  minus the first  estimate ±95%  minus the first  basis
x       2.0 ± 2.5       12.0 ± 2.5     10 ± 0 *         22.0 ± 2.5     20 ± 0 *         32.0 ± 2.5     30 ± 0 *         mean
rare    never seen [1]  1.0 ± 4.3 [2]  1.0 ± 4.3        1.0 ± 4.3 [2]  1.0 ± 4.3        1.0 ± 4.3 [2]  1.0 ± 4.3        mean
` + notes,
		80: `a       1               1              2              2
b       x               y              x              y
metric  estimate ±95%   estimate ±95%  estimate ±95%  estimate ±95%  basis
x       2.0 ± 2.5       12.0 ± 2.5     22.0 ± 2.5     32.0 ± 2.5     mean
rare    never seen [1]  1.0 ± 4.3 [2]  1.0 ± 4.3 [2]  1.0 ± 4.3 [2]  mean

a       1                2                2
b       y                x                y
metric  minus the first  minus the first  minus the first
x       10 ± 0 *         20 ± 0 *         30 ± 0 *
rare    1.0 ± 4.3        1.0 ± 4.3        1.0 ± 4.3
` + notes,
	} {
		if got := results.Table(width); !strings.HasPrefix(got, want) {
			t.Errorf("width %d: got\n%s\nwant\n%s", width, got, want)
		}
	}
	const long = `metric  scenario  estimate    ±95%  n  minus the first  basis
x       a         2.0         2.5   3  -                mean
x       b         12.0        2.5   3  10 ± 0 *         mean
`
	if got := sweepOf("a", "b", "c", "d", "e").Table(80); !strings.HasPrefix(got, long) || !strings.Contains(got, "  chance below 0.63\n") {
		t.Errorf("got\n%s\nwant the long form", got)
	}
	if got := sweepOf("a", "b").Table(10); !strings.HasPrefix(got, "scenario ") {
		t.Errorf("the long form is the wider one, but got\n%s", got)
	}
}

func TestTableNumbersScenariosWithLongNames(t *testing.T) {
	const name = "three tills, and a fourth at noon"
	got := sweepOf("as today", name).String()
	if !strings.HasPrefix(got, "scenario  #1              #2\n") || !strings.Contains(got, "\n#1: as today\n#2: "+name+"\n") {
		t.Errorf("got\n%s", got)
	}
}

func TestTableOfScenariosWithDifferentMetrics(t *testing.T) {
	results := sweepOf("a", "b")
	results[0].Metrics = results[0].Metrics[1:]
	if got := strings.Join(strings.Fields(results.String()), " "); !strings.Contains(got, " x - 12.0 ± 2.5 - mean ") {
		t.Errorf("got %s", got)
	}
}

func TestFooterCountsInTheSingular(t *testing.T) {
	if got := (&sim.Result{Replications: 1, Events: 1}).String(); !strings.HasSuffix(got, "\n1 replication and 1 event\n") {
		t.Errorf("got\n%s", got)
	}
}

func TestAnEstimateShowsItsSignificantDigits(t *testing.T) {
	for want, e := range map[string]sim.Estimate{
		"9.96 ± 0.10":         {Mean: 9.9571, HalfWidth: 0.0996, N: 9},
		"123457 ± 789":        {Mean: 123456.7, HalfWidth: 789, N: 9},
		"1.235e-10 ± 2.0e-12": {Mean: 1.23456e-10, HalfWidth: 2e-12, N: 9},
		"0.333333333333 ± 0":  {Mean: 1.0 / 3, N: 9},
		"0.333333":            {Mean: 1.0 / 3, N: 1},
	} {
		if got := e.String(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestCSVEscapesSpreadsheetFormulasInNames(t *testing.T) {
	var out strings.Builder
	r := sim.Result{Scenario: " @a", Metrics: []sim.Metric{{Name: "x;=1+1;y-z"}}}
	testkit.Must(t, r.WriteCSV(&out, sim.Summary))
	if !strings.Contains(out.String(), `" '@a",x;'=1+1;y-z,`) {
		t.Errorf("got %s", &out)
	}
}

func TestTableExplainsABasisThatOnlyAWideLayoutShows(t *testing.T) {
	results := sweepOf("a", "b")
	neverSeen := results[0].Metrics[1:]
	results[0].Metrics, results[1].Metrics = neverSeen, neverSeen
	if got := results.String(); !strings.Contains(got, "  mean\n") || !strings.Contains(got, "\nmean: ") {
		t.Errorf("got\n%s\nwant the basis \"mean\" and its line in the legend", got)
	}
}
