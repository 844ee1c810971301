package suite

import (
	"bytes"
	"encoding/json"
	"os/exec"
	"sync"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
)

// pythonWithSimPy returns an interpreter that can import SimPy, or "". Debian installs
// SimPy for its own interpreter, which need not be the first in the PATH.
var pythonWithSimPy = sync.OnceValue(func() string {
	for _, python := range []string{"/usr/bin/python3", "python3", "python"} {
		if exec.Command(python, "-c", "import simpy").Run() == nil {
			return python
		}
	}
	return ""
})

// logsInSimPy runs scenarios in SimPy, by their names or as scripts. It skips the test if SimPy is missing, except in a full run.
func logsInSimPy[S string | scriptSource](t *testing.T, scenarios []S) (logs []runLog) {
	t.Helper()
	python := pythonWithSimPy()
	if python == "" {
		const missing = "no Python interpreter has SimPy; install Debian's python3-simpy3, or run pip install simpy"
		if testkit.Full() {
			t.Fatal(missing)
		}
		t.Skip(missing)
	}
	input, err := json.Marshal(scenarios)
	testkit.Must(t, err)
	var stderr bytes.Buffer
	command := exec.CommandContext(t.Context(), python, "-B", "testdata/oracle.py") // -B keeps it from writing into the source tree
	command.Stdin, command.Stderr = bytes.NewReader(input), &stderr
	output, err := command.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s", command, err, &stderr)
	}
	testkit.Must(t, json.Unmarshal(output, &logs))
	if len(logs) != len(scenarios) {
		t.Fatalf("SimPy has given %d logs for %d scenarios", len(logs), len(scenarios))
	}
	return logs
}
