package resultfile

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
)

const page = 4096

// notices collects the messages of Open and Start.
type notices []string

func (n *notices) locking() Locking {
	return Locking{Notice: func(message string) { *n = append(*n, message) }}
}

// openAndStart opens, scans and starts a file.
func openAndStart(t *testing.T, path string, h *Header, l Locking) *File {
	t.Helper()
	f, err := Open(t.Context(), path, h, l)
	testkit.Must(t, err)
	t.Cleanup(func() { _ = f.Close() })
	testkit.Must(t, f.Scan(t.Context(), func(*Record) {}))
	f.Start(func() {})
	return f
}

// fileWithThreeSyncs returns the bytes of an unfinished file, and its size at each sync. Several blocks follow each sync.
func fileWithThreeSyncs(t *testing.T, h *Header) (file []byte, syncs []int) {
	path := filepath.Join(t.TempDir(), "a.lsr")
	f := openAndStart(t, path, h, Locking{})
	close(f.stop) // so that only the test syncs
	f.flusher.Wait()
	f.stop = make(chan struct{})
	f.SetGoal(Goal{Replications: 1 << 20, Confidence: 0.95})
	for job := range int64(4 * 10_000) {
		f.Add(&Record{Job: 2 * job, Events: 1, Values: []float64{0.1}})
		if job%10_000 == 0 && job > 0 {
			f.sync()
			syncs = append(syncs, int(f.synced))
		}
	}
	testkit.Must(t, f.Close())
	file, err := os.ReadFile(path)
	testkit.Must(t, err)
	return file, syncs
}

func TestAnyPageThatWasNotSyncedMayBeLost(t *testing.T) {
	stride := 5 * page
	if testing.Short() {
		stride = 25 * page
	}
	for _, h := range []*Header{&header, header.InFormat(Format1)} {
		file, syncs := fileWithThreeSyncs(t, h)
		for at := page; at < len(file); at += stride {
			for _, fill := range []byte{0, 0xa5} {
				changed := slices.Clone(file)
				for i := at; i < min(at+page, len(file)); i++ {
					changed[i] = fill
				}
				r, got, err := read(changed)
				switch {
				case at+page <= syncs[1] && err == nil:
					t.Fatalf("format %d: damage at %d, before the sync at %d, passes for a torn tail", h.Format, at, syncs[1])
				case at < syncs[2] || fill != 0 && h.Format == Format1: // either answer is allowed
				case err != nil || !r.lostWrite || len(got) <= 30_000 || r.offset > int64(at):
					t.Fatalf("format %d: with %#x at %d, after the sync at %d: got %d records and %v", h.Format, fill, at, syncs[2], len(got), err)
				}
			}
		}
	}
}

func TestStartDropsALostWriteAndSaysSo(t *testing.T) {
	file, syncs := fileWithThreeSyncs(t, &header)
	clear(file[syncs[2]+page:][:page])
	path := filepath.Join(t.TempDir(), "a.lsr")
	testkit.Must(t, os.WriteFile(path, file, 0o666))
	var messages notices
	for range 2 {
		testkit.Must(t, openAndStart(t, path, &header, messages.locking()).Close())
	}
	repaired, err := os.ReadFile(path)
	testkit.Must(t, err)
	if len(messages) != 1 || !strings.Contains(messages[0], "a.lsr is damaged from byte") || len(repaired) < syncs[2] || !slices.Equal(repaired, file[:len(repaired)]) {
		t.Errorf("%d bytes are left of %d that were synced, with the notices %q", len(repaired), syncs[2], messages)
	}
}

func TestAHeaderThatWasNotSyncedIsWrittenAgain(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.lsr")
	testkit.Must(t, os.WriteFile(path, make([]byte, len(header.encode())), 0o666))
	testkit.Must(t, openAndStart(t, path, &header, Locking{}).Close())
	if got, err := os.ReadFile(path); err != nil || !slices.Equal(got, header.encode()) {
		t.Errorf("got %q and %v", got, err)
	}
}
