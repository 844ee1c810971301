//go:build linux || darwin

package resultfile

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lockstep/lockstep/internal/testing/testkit"
)

// withLockedFile runs a test on a fake clock, with a file that has one record and whose holder is alive.
func withLockedFile(t *testing.T, test func(t *testing.T, path string, holder *File)) {
	synctest.Test(t, func(t *testing.T) {
		path := filepath.Join(t.TempDir(), "a.lsr")
		holder := openAndStart(t, path, &header, Locking{})
		holder.Add(records[0])
		holder.sync()
		test(t, path, holder)
	})
}

func TestTheWaitForALockIsBoundedAndNamesTheHolder(t *testing.T) {
	for _, c := range []struct {
		description, want string
		wait              time.Duration
	}{
		{"", fmt.Sprintf("process %d ", os.Getpid()), localWait},
		{`{"host":"node-17","process":41,"slurm_job":"88","since":"2026-03-01T10:00:00Z"}`, "process 41 of Slurm job 88 on node-17, since 2026-03-01 10:00:00 UTC", remoteWait},
		{"{", "an unknown process", localWait},
	} {
		withLockedFile(t, func(t *testing.T, path string, _ *File) {
			if c.description != "" {
				testkit.Must(t, os.WriteFile(holderPath(path), []byte(c.description), 0o666))
			}
			var messages notices
			start := time.Now()
			_, err := Open(t.Context(), path, &header, messages.locking())
			if !errors.Is(err, ErrLocked) || !strings.Contains(err.Error(), c.want) || len(messages) != 1 || !strings.Contains(messages[0], c.want) || time.Since(start) != c.wait {
				t.Errorf("after %v: got %v and %q, want %q", time.Since(start), err, messages, c.want)
			}
		})
	}
}

func TestALockThatComesFreeIsTaken(t *testing.T) {
	withLockedFile(t, func(t *testing.T, path string, holder *File) {
		closed := make(chan error)
		time.AfterFunc(localWait/2, func() { closed <- holder.Close() })
		f := openAndStart(t, path, &header, new(notices).locking())
		testkit.Must(t, errors.Join(<-closed, f.Close()))
		if files, _ := os.ReadDir(filepath.Dir(path)); f.Count(100) != 1 || len(files) != 1 {
			t.Errorf("the second run found %d records, and left the files %v", f.Count(100), files)
		}
	})
}

func TestBreakingTheLockOfALiveRunHarmsNothing(t *testing.T) {
	withLockedFile(t, func(t *testing.T, path string, holder *File) {
		var messages notices
		locking := messages.locking()
		locking.Break = true
		other := header
		other.Seed = 1
		if _, err := Open(t.Context(), path, &other, locking); err == nil || !strings.Contains(err.Error(), "its seed is") || !isAt(holder.file, path) {
			t.Fatalf("another run gets the error %v", err)
		}

		time.Sleep(time.Second) // the two holders are one process, so only the time tells them apart
		f := openAndStart(t, path, &header, locking)
		f.Add(records[1])
		f.sync()
		holder.Add(records[2])
		if err := holder.Close(); !errors.Is(err, ErrStorage) || !strings.Contains(err.Error(), "has been replaced") {
			t.Errorf("the old holder gets the error %v", err)
		}
		if readHolder(path).Process == 0 {
			t.Error("the old holder has removed the description of the new one")
		}
		file, err := os.ReadFile(path)
		testkit.Must(t, err)
		if r, got, err := read(file); err != nil || r.Torn || !same(got, records[:2]) || len(messages) != 1 || !strings.Contains(messages[0], "a copy has replaced it") {
			t.Errorf("got %d records, %v and %q", len(got), err, messages)
		}
	})
}
