package modelfile

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// base is a valid model. Its comments are placeholders, which tests replace by lines of their own.
const base = `# top
[run]
horizon = 100
# run
[[station]]
name = "desk"
# desk
[[station]]
name = "back"
[[class]]
name = "job"
arrivals = { dist = "exp", mean = 10 }
enter = "desk"
service.desk = 1
service.back = 2
route.desk = { back = 0.5 }
# job
`

// edited returns base with pairs of old and new text replaced.
func edited(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(base) }

func mustParse(t *testing.T, text string, settings ...string) *Study {
	t.Helper()
	study, err := parse("m.toml", []byte(text), settings)
	if err != nil {
		t.Fatal(err)
	}
	return study
}

func networkOf(t *testing.T, text string, settings ...string) qnet.Network {
	t.Helper()
	return mustParse(t, text, settings...).Scenarios[0].Model
}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("\n got %+v\nwant %+v", got, want)
	}
}

func examples(tb testing.TB) []string {
	paths, err := filepath.Glob("../../examples/*.toml")
	if err != nil || len(paths) == 0 {
		tb.Fatalf("no examples: %v", err)
	}
	return paths
}

func TestExamplesLoadWithoutWarnings(t *testing.T) {
	for _, path := range examples(t) {
		if study, err := Load(path); err != nil {
			t.Error(err)
		} else if len(study.Warnings) > 0 {
			t.Error(study.Warnings)
		}
	}
}

func TestContactCentre(t *testing.T) {
	study, err := Load("../../examples/contact-centre.toml")
	testkit.Must(t, err)
	type times = map[string]random.Distribution
	rate := 1.1
	equal(t, study, &Study{
		Title:   "contact-centre.toml",
		Options: sim.Options{Horizon: 480, Warmup: 60, Replications: 1000, Seed: 1},
		Scenarios: []sim.Scenario[qnet.Network]{{Model: qnet.Network{
			Stations: []qnet.Station{{Name: "desk", Servers: 6, Capacity: 20}, {Name: "specialist", Servers: 2, Preempt: qnet.Resume}},
			Classes: []qnet.Class{{
				Name: "regular", Arrivals: random.Exponential(1 / rate), Enter: qnet.To("desk"),
				Service:  times{"desk": random.Erlang(4, 4), "specialist": random.H2(6, 2)},
				Patience: times{"desk": random.Exponential(5)},
				Route:    map[string]qnet.Route{"desk": {{P: 0.15, To: []string{"specialist"}}}},
			}, {
				Name: "urgent", Priority: 1, Arrivals: random.Exponential(10), Enter: qnet.To("desk"),
				Service: times{"desk": random.Constant(2), "specialist": random.Uniform(2, 8)},
				Route:   map[string]qnet.Route{"desk": {{P: 0.5, To: []string{"specialist"}}}},
			}},
		}}},
	})
}

func TestSavedFormsGiveTheSameStudy(t *testing.T) {
	data, err := os.ReadFile("../../examples/contact-centre.toml")
	testkit.Must(t, err)
	clean := string(data) + "[sweep]\nstation.desk.servers = [6, 7]\nstation.desk.preempt = [\"resume\"]\n"
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder().String(clean)
	testkit.Must(t, err)
	for name, text := range map[string]string{
		"mark and CRLF": "\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n"),
		"UTF-16":        "\xff\xfe" + wide,
		"bare UTF-16":   wide,
		"floats":        strings.NewReplacer("= 1\n", "= 1.0\n", "= 6", "= 6.0", "k = 4", "k = 4.0", "1000", "1e3", "[6, 7]", "[6.0, 7.0]").Replace(strings.ReplaceAll(clean, "= 60", "=60")),
		"letter case": strings.NewReplacer("[run]", "[RUN]", "[[class]]\nname = \"urgent", "[[Class]]\nName = \"urgent", "service.desk", "Service.desk",
			"dist", "DIST", "erlang", "Erlang", `"exp"`, `"EXPONENTIAL"`, "resume", "Resume", "servers", "Servers", "[sweep]\nstation", "[Sweep]\nSTATION").Replace(clean),
	} {
		t.Run(name, func(t *testing.T) { equal(t, mustParse(t, text), mustParse(t, clean)) })
	}
}

func TestNamesAreExact(t *testing.T) {
	n := networkOf(t, edited(`"back"`, `"Desk"`, "back", "Desk"), "station.Desk.servers=3")
	equal(t, n.Stations, []qnet.Station{{Name: "desk", Servers: 1}, {Name: "Desk", Servers: 3}})
	n = networkOf(t, edited(`"back"`, `"Büro 1.5"`, "back", `"Büro 1.5"`), `class.job.service."Büro 1.5"=3`)
	equal(t, n.Classes[0].Service["Büro 1.5"], random.Constant(3))
}

func TestRun(t *testing.T) {
	study := mustParse(t, edited("# top", `title = "Calls"`, "# run", `warmup = 0
		replications = 10
		seed = 18446744073709551615
		confidence = "99.9 %"
		precision = 0.01
		precision_metrics = ["station.desk.wait"]
		antithetic = True
		limit = 1000
		percentiles = [80, 99.5]`))
	equal(t, study.Title, "Calls")
	equal(t, study.Options, sim.Options{
		Horizon: 100, Replications: 10, Seed: math.MaxUint64, Confidence: 0.999, Antithetic: true, Limit: 1000,
		Precision: sim.Precision{Relative: 0.01, Metrics: []string{"station.desk.wait"}},
	})
	equal(t, study.Scenarios[0].Model.Percentiles, []float64{80, 99.5})
	equal(t, networkOf(t, base, "percentiles=[]").Percentiles, []float64{})
}

func TestStations(t *testing.T) {
	for keys, want := range map[string]qnet.Station{
		"servers = \"INF\"\ncapacity = inf":     {Servers: qnet.Infinite},
		"capacity = 3\nfull = \"Block\"":        {Servers: 1, Capacity: 3, Blocks: true},
		"full = \"lose\"\npreempt = \"none\"":   {Servers: 1},
		"preempt = \"restart\"\nwait_target= 2": {Servers: 1, Preempt: qnet.Restart, WaitTarget: 2},
	} {
		want.Name = "desk"
		equal(t, networkOf(t, edited("# desk", keys)).Stations[0], want)
	}
}

func TestDay(t *testing.T) {
	n := networkOf(t, edited("# desk", "servers = [2, 0, 1]", "# job", "pace = [1, 2, 0]\nbatch = 3\n[day]\nperiods = [1, 2, 3]"))
	equal(t, n.Day, []float64{1, 2, 3})
	equal(t, n.Stations[0], qnet.Station{Name: "desk", Staffing: []int{2, 0, 1}})
	equal(t, n.Classes[0].Pace, []float64{1, 2, 0})
	equal(t, n.Classes[0].Batch, random.Constant(3))

	rates := edited("mean = 10", "rate = [0.25, 0]", "# job", "[day]\nperiod = 60")
	n = networkOf(t, rates)
	equal(t, n.Day, []float64{60, 60})
	equal(t, n.Classes[0].Arrivals, random.Exponential(1))
	equal(t, n.Classes[0].Pace, []float64{0.25, 0})
	equal(t, networkOf(t, rates, "class.job.pace=[2,3]").Classes[0].Pace, []float64{0.5, 0})
	equal(t, networkOf(t, rates, "day.periods=[2,3]").Day, []float64{2, 3})
}

func TestRoutes(t *testing.T) {
	for text, want := range map[string]qnet.Route{
		`"back"`:                          qnet.To("back"),
		`{ desk = 0.25, back = 0.75 }`:    {{P: 0.25, To: []string{"desk"}}, {P: 0.75, To: []string{"back"}}},
		`{ back = 0.75, desk = 0.25 }`:    {{P: 0.75, To: []string{"back"}}, {P: 0.25, To: []string{"desk"}}},
		`{ Shortest = ["desk", "back"] }`: qnet.To("desk", "back"),
		`[{ p = 0.5, shortest = ["desk", "back"] }, { P = 0.5, To = "back" }]`: {{P: 0.5, To: []string{"desk", "back"}}, {P: 0.5, To: []string{"back"}}},
	} {
		c := networkOf(t, edited(`enter = "desk"`, "enter = "+text, "{ back = 0.5 }", text)).Classes[0]
		equal(t, c.Enter, want)
		equal(t, c.Route["desk"], want)
	}
	equal(t, networkOf(t, edited("back", "shortest")).Classes[0].Route["desk"], qnet.Route{{P: 0.5, To: []string{"shortest"}}})
}

func TestDistributions(t *testing.T) {
	for text, want := range map[string]random.Distribution{
		`"Constant", value = 2`:                        random.Constant(2),
		`"exp", rate = 4`:                              random.Exponential(0.25),
		`"erlang", k = 1000, mean = 2`:                 random.Erlang(1000, 2),
		`"H2", mean = 2, cv = 3`:                       random.H2(2, 3),
		`"uniform", min = 0, max = 2`:                  random.Uniform(0, 2),
		`"triangular", min = 1, mode = 2, max = 4`:     random.Triangular(1, 2, 4),
		`"shifted_exp", min = 1, mean = 3`:             random.ShiftedExponential(1, 3),
		`"normal", mean = 5, sd = 1`:                   random.Normal(5, 1),
		`"lognormal", mean = 2, sd = 3`:                random.Lognormal(2, 3),
		`"weibull", shape = 2, scale = 3`:              random.Weibull(2, 3),
		`"gamma", shape = 2, scale = 3`:                random.Gamma(2, 3),
		`"pareto", shape = 2, min = 3`:                 random.Pareto(2, 3),
		`"bernoulli", p = 0.25`:                        random.Bernoulli(0.25),
		`"poisson", mean = 2`:                          random.Poisson(2),
		`"discrete", values = [1, 2], weights = [3,4]`: random.Discrete([]float64{1, 2}, []float64{3, 4}),
		`"resample", samples = [2, 1, 4]`:              random.Resample([]float64{2, 1, 4}),
		`"empirical", samples = [2, 1, 4]`:             random.Empirical([]float64{2, 1, 4}),
	} {
		equal(t, networkOf(t, edited("service.desk = 1", "service.desk = { dist = "+text+" }")).Classes[0].Service["desk"], want)
	}
}
