package modelfile

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/random"
)

// numbered formats each number from 1 to n, and joins the results.
func numbered(format, separator string, n int) string {
	parts := make([]string, n)
	for i := range parts {
		parts[i] = fmt.Sprintf(format, i+1)
	}
	return strings.Join(parts, separator)
}

func TestSweepGivesEveryCombinationInTheFilesOrder(t *testing.T) {
	study := mustParse(t, base+`[sweep]
		station.desk.servers = [1, "inf"]
		class.job.arrivals.rate = [0.25, 0.5]
		"station.back.capacity" = [4, 5]`)
	equal(t, study.Factors, []Factor{
		{"station.desk.servers", []string{"1", "inf"}},
		{"class.job.arrivals.rate", []string{"0.25", "0.5"}},
		{"station.back.capacity", []string{"4", "5"}},
	})
	equal(t, len(study.Scenarios), 8)
	equal(t, study.Scenarios[6].Name, "station.desk.servers=inf class.job.arrivals.rate=0.5 station.back.capacity=4")
	for i, s := range study.Scenarios {
		equal(t, s.Model.Stations[0].Servers, []int{1, qnet.Infinite}[i/4])
		equal(t, s.Model.Classes[0].Arrivals, random.Exponential([]float64{4, 2}[i/2%2]))
		equal(t, s.Model.Stations[1].Capacity, 4+i%2)
	}
}

func TestSweepOfTablesAndLists(t *testing.T) {
	study := mustParse(t, base+`[sweep]
		class.job.patience.desk = [{ Dist = "EXP", mean = 2 }, 3, { dist = "empirical", samples = [`+numbered("%d", ", ", 30)+`] }]
		percentiles = [[50, 90]]`)
	equal(t, study.Factors, []Factor{
		{"class.job.patience.desk", []string{`{dist="exp",mean=2}`, "3", "#3"}},
		{"run.percentiles", []string{"[50,90]"}},
	})
	equal(t, study.Scenarios[1].Model.Classes[0].Patience["desk"], random.Constant(3))
	equal(t, study.Scenarios[1].Model.Percentiles, []float64{50, 90})
}

func TestSettingsReplaceTheFilesSweep(t *testing.T) {
	text := base + "[sweep]\nclass.job.arrivals.mean = [5, 6]\nstation.desk.servers = [1, 2]"
	mean, servers := Factor{"class.job.arrivals.mean", []string{"5", "6"}}, Factor{"station.desk.servers", []string{"1", "2"}}
	for setting, want := range map[string][]Factor{
		"class.job.arrivals.MEAN=7,8":     {{mean.Key, []string{"7", "8"}}, servers},
		"class.job.arrivals.rate=0.1,0.2": {{"class.job.arrivals.rate", []string{"0.1", "0.2"}}, servers},
		"class.job.arrivals=9":            {servers},
		"station.desk.servers=3":          {mean},
		"station.back.full=lose,Block":    {mean, servers, {"station.back.full", []string{"lose", "block"}}},
	} {
		equal(t, mustParse(t, text, setting).Factors, want)
	}
}

func TestSettingsWithOneValue(t *testing.T) {
	study := mustParse(t, edited("horizon = 100", ""), "run.horizon=5", "run.precision=1%", "title=What if",
		"class.job.arrivals.mean=4", "class.job.arrivals={dist=erlang,k=2,mean=1}", "class.job.route.desk.desk=0.25")
	equal(t, study.Scenarios[0].Name, "")
	equal(t, study.Title, "What if")
	equal(t, []float64{study.Options.Horizon, study.Options.Precision.Relative}, []float64{5, 0.01})
	c := study.Scenarios[0].Model.Classes[0]
	equal(t, c.Arrivals, random.Erlang(2, 4))
	equal(t, c.Route["desk"], qnet.Route{{P: 0.5, To: []string{"back"}}, {P: 0.25, To: []string{"desk"}}})
}

func TestStationsMayBeNamedLikeKeywords(t *testing.T) {
	n := networkOf(t, edited("desk", "mean", "back", "rate"), "class.job.service.rate=3", "class.job.route.mean.mean=0.25")
	equal(t, n.Classes[0].Service, map[string]random.Distribution{"mean": random.Constant(1), "rate": random.Constant(3)})
	equal(t, len(n.Classes[0].Route["mean"]), 2)
}

func TestErrorsOfSweeps(t *testing.T) {
	for line, want := range map[string]string{
		"station.desk.servers = 4":          "19: sweep.station.desk.servers is 4; use a list",
		"station.desk.servers = []":         "19: sweep.station.desk.servers is []",
		"station.desk = {}":                 "19: sweep.station.desk is {}",
		"station.desk = [1]":                "19: station.desk is not a whole key",
		"station.dsk.servers = [1]":         `19: there is no station "dsk"; did you mean "desk"?`,
		"station.desk.server = [1]":         `19: station "desk": unknown key "server"; did you mean "servers"?`,
		"stations.desk.servers = [1]":       `19: unknown key "stations"; did you mean "station"?`,
		"station.desk.name = [\"a\"]":       "19: a name cannot be set or swept",
		"run.seed = [1, 2]":                 "19: run.seed cannot be swept",
		"station.desk.servers = [1, 1.0]":   "19: station.desk.servers has the value 1 twice",
		"class.job.service.desk.mean = [1]": `19: class.job.service.desk is not a table`,
		"station.desk.servers = [1,\n0]":    `20: station "desk": servers is 0; use a whole number from 1 to 1000000, or "inf" (in scenario station.desk.servers=0)`,

		"station.desk.servers = [1]\nstation.desk.Servers = [2]":             "20: station.desk.servers already has values",
		"class.job.arrivals.mean = [1]\nclass.job.arrivals.rate = [2]":       "20: class.job.arrivals.mean already has values",
		"station.desk.servers = [" + numbered("%d", ",", 1001) + "]":         "19: with station.desk.servers the sweep has 1001 scenarios; use at most 1000",
		numbered("class.job.service.s%d = [1]", "\n", maxFactors+1) + "\n\n": "51: more than 32 keys are swept",
	} {
		checkRejected(t, "m.toml:"+want, base+"[sweep]\n"+line)
	}
}

func TestErrorsNameTheScenarioAndSetting(t *testing.T) {
	text := edited("# desk", "capacity = 2")
	const tooFew = `m.toml:7: station "desk": capacity is 2; use at least its 3 servers, since it counts those in service too`
	for _, c := range []struct{ text, setting, want string }{
		{text, "station.desk.servers=3", tooFew + " (with --set station.desk.servers=3)"},
		{text + "[sweep]\nstation.desk.servers = [2, 3]", "run.seed=1", tooFew + " (in scenario station.desk.servers=3, with --set run.seed=1)"},
		{edited("# desk", "capacity = 2\nservers = 3"), "station.back.servers=1,2", tooFew},
		{text, "run.seeds=1", `--set run.seeds=1: run: unknown key "seeds"; did you mean "seed"?`},
		{text, "seed=1", `--set seed=1: unknown key "seed"; did you mean "run.seed"?`},
		{text, "run.seed=1,2", "--set run.seed=1,2: run.seed cannot be swept, as all scenarios share it; give it one value"},
		{text, "servers", "--set servers: write KEY=VALUE or KEY=VALUE,VALUE, such as station.desk.servers=4,5"},
	} {
		_, err := parse("m.toml", []byte(c.text), []string{c.setting})
		equal(t, fmt.Sprint(err), c.want)
	}
	checkRejected(t, "--set run.seed=2: run.seed already has values", base, "run.seed=1", "run.seed=2")
}

func TestLargeSweeps(t *testing.T) {
	servers := "station.desk.servers=" + numbered("%d", ",", maxScenarios)
	scenarios := mustParse(t, base, servers).Scenarios
	first, last := scenarios[0].Model, scenarios[maxScenarios-1].Model
	equal(t, last.Stations[0].Servers, maxScenarios)
	if reflect.ValueOf(first.Classes[0].Service).Pointer() != reflect.ValueOf(last.Classes[0].Service).Pointer() {
		t.Error("the scenarios do not share the class that they leave alone")
	}
	checkRejected(t, "m.toml: the sweep has 1000 scenarios of a network with 10006 parts; use at most 499 scenarios",
		base+"[day]\nperiods = ["+numbered("%d", ",", 10_000)+"]", servers)
}
