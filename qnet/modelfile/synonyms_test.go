package modelfile

import (
	"fmt"
	"testing"
)

func TestSynonymsAreSuggested(t *testing.T) {
	const station, class = `m.toml:7: station "desk": `, `m.toml:17: class "job": `
	for word, meant := range map[string]string{"SIRO": "random", "fcfs": "fifo", "lcfs": "lifo", "ps": "sharing", "processor sharing": "sharing"} {
		checkRejected(t, fmt.Sprintf("%sdiscipline is %q; did you mean %q?", station, word, meant), edited("# desk", fmt.Sprintf("discipline = %q", word)))
	}
	checkRejected(t, station+`discipline is 1; use "fifo", "lifo", "random" or "sharing"`, edited("# desk", "discipline = 1"))
	checkRejected(t, station+`unknown key "on_abandon"; did you mean "on_renege"? That belongs under a [[class]]`, edited("# desk", "on_abandon = 1"))
	for key, want := range map[string]string{
		"retry": `did you mean "on_loss", "on_baulk" or "on_renege"?`, "on_abandon": `did you mean "on_renege"?`, "class_change": "a route changes the class",
	} {
		checkRejected(t, fmt.Sprintf("%sunknown key %q; %s", class, key, want), edited("# job", key+" = 1"))
	}
	for arrivals, want := range map[string]string{
		`{ dist = "trace" }`:                                `: unknown distribution "trace"; did you mean "sequence"?`,
		`{ dist = "sequence", values = [1] }`:               `: unknown key "values"; did you mean "samples"?`,
		`{ dist = "resample", filter = 1 }`:                 `: unknown key "filter"; did you mean "where"?`,
		`{ dist = "resample", file = "f.csv", column = 2 }`: `.column is 2; use the name at the top of the column, such as "duration"; a column cannot be chosen by its position`,
	} {
		checkRejected(t, `m.toml:12: class "job": arrivals`+want, edited(gaps, arrivals))
	}
}
