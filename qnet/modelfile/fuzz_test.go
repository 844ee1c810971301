package modelfile

import (
	"os"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
)

const someSamples = "duration\n1.5\n4\n"

// checkOutcome checks that the input gives either an error of one line that names its place, or a
// study that can run.
func checkOutcome(t *testing.T, data []byte, csv string, settings ...string) {
	// Generated input may name any path, so no real file may be read.
	withCSV(t, csv)
	study, err := parse("m.toml", data, settings)
	if err != nil {
		if text := err.Error(); strings.Contains(text, "\n") || !strings.HasPrefix(text, "m.toml:") && !strings.HasPrefix(text, "--set ") {
			t.Fatalf("got the error %q", text)
		}
		return
	}
	count, names := 1, map[string]bool{}
	for _, f := range study.Factors {
		count *= len(f.Values)
	}
	for _, s := range study.Scenarios {
		testkit.Must(t, s.Model.Validate())
		names[s.Name] = true
	}
	if o := study.Options; len(names) != count || len(study.Scenarios) != count || !(o.Horizon > o.Warmup) {
		t.Fatalf("got %d names for %d combinations, and %+v", len(names), count, o)
	}
}

func FuzzModel(f *testing.F) {
	for _, path := range examples(f) {
		data, err := os.ReadFile(path)
		testkit.Must(f, err)
		f.Add(data)
	}
	f.Add([]byte(base))
	f.Fuzz(func(t *testing.T, data []byte) { checkOutcome(t, data, someSamples) })
}

func FuzzSettings(f *testing.F) {
	f.Add("station.desk.servers=4,inf", "run.seed=2")
	f.Add(`class."job".arrivals={dist=exp,rate=[1,2]}`, "day.period=5,6")
	f.Add("class.job.route.desk={shortest=[desk,back]},back", "percentiles=[50],[]")
	f.Add("class.job.enter=[{p=1,to='back'}]", "class.job.arrivals.rate=0.1,2e-2")
	f.Add("class.job.balk.desk=2,[0,1]", "class.job.on_baulk.desk={to=back,class=job}")
	text := []byte(base + "[sweep]\nclass.job.arrivals.mean = [5, 6]")
	f.Fuzz(func(t *testing.T, first, second string) { checkOutcome(t, text, someSamples, first, second) })
}

// FuzzData varies a CSV file, the keys that read it, and the day.
func FuzzData(f *testing.F) {
	const service = `{ dist = "sequence", file = "f.csv", column = "talk", unit = "minutes" }`
	const rates = `{ dist = "exp", rate = { file = "f.csv", timestamps = "start", unit = "minutes", zone = "+01:00", start = "07:00" } }`
	f.Add(unsortedLog, replay, service, "period = 30")
	f.Add(unsortedLog, rates, "1", "periods = [60, 1440, 0.5]")
	f.Add("0\n1.5\n", `{ dist = "exp", count = { file = "f.csv", timestamps = true, format = "elapsed", unit = "days", days = 2 } }`, "1", "period = 0.25")
	f.Add("n\n1\n2\n", `{ dist = "exp", count = { file = "f.csv", footer = 0 } }`, `{ dist = "empirical", file = "f.csv" }`, "period = 30")
	f.Fuzz(func(t *testing.T, csv, arrivals, service, day string) {
		checkOutcome(t, []byte(edited(gaps, arrivals, "desk = 1", "desk = "+service, "# job", "[day]\n"+day)), csv)
	})
}
