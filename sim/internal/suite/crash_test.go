//go:build linux || darwin

package suite

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/sim"
)

// childFile names the environment variable that gives a child process the path of its result file.
// A test that finds it set is running in the child.
const childFile = "LOCKSTEP_TEST_CHILD_FILE"

// child returns a command that runs the current test again in a new process, with the result file path.
func child(t *testing.T, path string) *exec.Cmd {
	skipIfShort(t) // an emulated program may not be able to start itself
	command := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$", "-test.timeout=1m")
	command.Env = append(os.Environ(), childFile+"="+path)
	return command
}

// endless returns options that would keep quickScenarios running for ever.
func endless(path string) sim.Options {
	return sim.Options{Replications: math.MaxInt32 - 1, Horizon: 3, Antithetic: true, Independent: true, Workers: 2, Out: path}
}

// checkResume resumes a run from the file at path. It fails unless the file holds at least
// minResumed replications, and the results have the bits of an uninterrupted run.
func checkResume(t *testing.T, path string, minResumed int) {
	t.Helper()
	o := endless("")
	o.Replications = 1000
	want, _ := runQuick(t, o, "")
	got, last := runQuick(t, o, path)
	simtest.Same(t, got, want)
	if last.Resumed < minResumed {
		t.Errorf("%d were saved, want %d or more", last.Resumed, minResumed)
	}
}

func TestARunResumesAfterItIsKilled(t *testing.T) {
	if path := os.Getenv(childFile); path != "" {
		o := endless(path)
		o.Progress = func(p sim.Progress) {
			if p.Finished > p.Resumed+300 { // more replications than one block of the file holds
				_, _ = os.Stdout.WriteString("under way\n")
			}
		}
		_, err := sim.Compare(t.Context(), quickScenarios, o)
		t.Fatal(err)
	}
	path := newPath(t)
	for range 2 {
		command := child(t, path)
		output, err := command.StdoutPipe()
		testkit.Must(t, errors.Join(err, command.Start()))
		if line, _ := bufio.NewReader(output).ReadString('\n'); line != "under way\n" {
			t.Fatalf("the child says %q", line)
		}
		waiting, cancel := context.WithCancelCause(t.Context())
		o := endless(path)
		o.Notice = func(message string) { cancel(errors.New(message)) }
		_, err = sim.Compare(waiting, quickScenarios, o)
		wantError(t, errors.Join(err, context.Cause(waiting)), "canceled", fmt.Sprintf("%s is locked by process %d ", path, command.Process.Pid))
		testkit.Must(t, command.Process.Signal(syscall.SIGKILL))
		wantError(t, command.Wait(), "killed")
	}
	checkResume(t, path, 200)
}

func TestARunStopsWhenItCannotWrite(t *testing.T) {
	const room = 100_000
	if path := os.Getenv(childFile); path != "" {
		// The first limit leaves no room for the header, and the second for only a few blocks of the file.
		for _, size := range []uint64{10, room} {
			testkit.Must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: size, Max: room}))
			results, err := sim.Compare(t.Context(), quickScenarios, endless(path))
			wantError(t, err, path, "cannot be written: file too large", "carry on")
			if results == nil || !errors.Is(err, sim.ErrStorage) {
				t.Errorf("%v comes without results, or is not an ErrStorage", err)
			}
		}
		return
	}
	path := newPath(t)
	if output, err := child(t, path).CombinedOutput(); err != nil || !strings.HasPrefix(string(output), "PASS") || len(contents(t, path)) != room {
		t.Fatalf("%v: %s", err, output)
	}
	checkResume(t, path, 50)
}
