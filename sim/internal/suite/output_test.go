package suite

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/sim"
)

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
	want := `metric  scenario  estimate  ±95%  n  minus the first  basis
height  a,b       2.0       2.5   3  -                pooled
height  =c        6.0       7.5   3  4.0 ± 5.0        pooled
none    a,b       missing   -     0  -                pooled
none    =c        missing   -     0  missing          pooled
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

func TestAnEstimateShowsTheDigitsThatCount(t *testing.T) {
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

func TestNoPartOfANameIsAFormula(t *testing.T) {
	var out strings.Builder
	r := sim.Result{Scenario: " @a", Metrics: []sim.Metric{{Name: "x;=1+1;y-z"}}}
	if testkit.Must(t, r.WriteCSV(&out, sim.Summary)); !strings.Contains(out.String(), `" '@a",x;'=1+1;y-z,`) {
		t.Errorf("got %s", &out)
	}
}
