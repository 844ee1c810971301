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

// childFile is set in a copy of a test that runs in a process of its own.
const childFile = "LOCKSTEP_TEST_CHILD_FILE"

func child(t *testing.T, path string) *exec.Cmd {
	skipIfShort(t) // an emulated program may not be able to start itself
	command := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$", "-test.timeout=1m")
	command.Env = append(os.Environ(), childFile+"="+path)
	return command
}

// endless returns options that would keep the breezes going for ever.
func endless(path string) sim.Options {
	return sim.Options{Replications: math.MaxInt32 - 1, Horizon: 3, Antithetic: true, Independent: true, Workers: 2, Out: path}
}

// carryOn fails unless a file has at least so many jobs, and a run with it has the bits of one without.
func carryOn(t *testing.T, path string, least int) {
	t.Helper()
	o := endless("")
	o.Replications = 1000
	want, _ := saved(t, o, "")
	got, last := saved(t, o, path)
	if simtest.Same(t, got, want); last.Resumed < least {
		t.Errorf("%d were saved, want %d or more", last.Resumed, least)
	}
}

func TestARunCarriesOnAfterItIsKilled(t *testing.T) {
	if path := os.Getenv(childFile); path != "" {
		o := endless(path)
		o.Progress = func(p sim.Progress) {
			if p.Finished > p.Resumed+300 { // more than a block's worth
				_, _ = os.Stdout.WriteString("under way\n")
			}
		}
		_, err := sim.Compare(t.Context(), breezes, o)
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
		_, err = sim.Compare(waiting, breezes, o)
		wantError(t, errors.Join(err, context.Cause(waiting)), "canceled", fmt.Sprintf("%s is locked by process %d ", path, command.Process.Pid))
		testkit.Must(t, command.Process.Signal(syscall.SIGKILL))
		wantError(t, command.Wait(), "killed")
	}
	carryOn(t, path, 200)
}

func TestARunStopsWhenItCannotWrite(t *testing.T) {
	const room = 100_000
	if path := os.Getenv(childFile); path != "" {
		// There is no room for the header, then for more than a few blocks.
		for _, size := range []uint64{10, room} {
			testkit.Must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: size, Max: room}))
			results, err := sim.Compare(t.Context(), breezes, endless(path))
			if wantError(t, err, path, "cannot be written: file too large", "carry on"); results == nil || !errors.Is(err, sim.ErrStorage) {
				t.Errorf("%v is not that of a failed run", err)
			}
		}
		return
	}
	path := newPath(t)
	if output, err := child(t, path).CombinedOutput(); err != nil || !strings.HasPrefix(string(output), "PASS") || len(contents(t, path)) != room {
		t.Fatalf("%v: %s", err, output)
	}
	carryOn(t, path, 50)
}
