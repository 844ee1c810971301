package modelfile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/internal/text/csvcolumn"
	"github.com/lockstep/lockstep/random"
)

func TestSamplesFromAFile(t *testing.T) {
	folder := t.TempDir()
	model, csv := filepath.Join(folder, "m.toml"), filepath.Join(folder, "data", "calls.csv")
	testkit.Must(t, os.Mkdir(filepath.Dir(csv), 0o700))
	testkit.Must(t, os.WriteFile(csv, []byte("Appels\r\ndur\xe9e;vague;signed;sparse\r\n1,5;1,234;1;\r\n;;;\r\n4;2;-1;3\r\n"), 0o600))
	text := edited("service.desk = 1", `service.desk = { dist = "empirical", file = 'data\calls.csv', column = "durée" }`)
	testkit.Must(t, os.WriteFile(model, []byte(text), 0o600))
	const key = "class.job.service.desk."

	for _, c := range []struct {
		settings []string
		want     []float64
		warning  string
	}{
		{nil, []float64{1.5, 4}, ""},
		{[]string{key + "column=vague", key + `decimal=","`}, []float64{1.234, 2}, ""},
		{[]string{key + "samples=[1,2]"}, []float64{1, 2}, ""},
		{[]string{key + "column=sparse"}, []float64{3},
			model + `:14: class "job": service.desk: ` + csv + `:3: column "sparse" is empty in this row, which is left out (such rows: 1 of 2)`},
	} {
		study, err := Load(model, c.settings...)
		testkit.Must(t, err)
		equal(t, study.Scenarios[0].Model.Classes[0].Service["desk"], random.Empirical(c.want))
		equal(t, strings.Join(study.Warnings, "\n"), c.warning)
	}
	for setting, want := range map[string]string{
		"column=vague":  model + `:14: class "job": service.desk: ` + csv + `:3: "1,234" is ambiguous`,
		"column=signed": csv + ":5: the sample -1 is negative",
		"column=duree":  csv + `:2: there is no column "duree"; did you mean "durée"?`,
		"file=lost.csv": filepath.Join(folder, "lost.csv") + ": ",
		"file=data":     "this is a folder",
	} {
		if _, err := Load(model, key+setting); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("\n got %v\nwant %s", err, want)
		}
	}
}

func TestSampleFilesAreReadOnceAndBounded(t *testing.T) {
	path := filepath.Join(t.TempDir(), "calls.csv")
	testkit.Must(t, os.WriteFile(path, []byte("a,b,c,d\n1,2,3,4\n"), 0o600))
	files := newCSVFiles("")
	read := func(name string) (*column, error) {
		return files.read(path, csvcolumn.Query{Source: csvcolumn.Source{Column: name}})
	}
	_, err := read("a")
	testkit.Must(t, err)
	testkit.Must(t, os.Remove(path))
	b, err := read("b")
	testkit.Must(t, err)
	equal(t, b.samples.mean(), 2)

	files.samples = maxSamples
	if _, err := read("c"); err == nil || !strings.Contains(err.Error(), "more than 5000000 samples") {
		t.Errorf("got %v", err)
	}
	files.bytes = maxAllCSVMiB << 20
	if _, err := read("d"); err == nil || !strings.Contains(err.Error(), "more than 256 MiB") {
		t.Errorf("got %v", err)
	}
}
