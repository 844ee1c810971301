package resultfile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/lockstep/lockstep/internal/system/outfile"
)

// Locking says what [Open] does about a file that another process has locked.
type Locking struct {
	// Break takes the file over at once. Otherwise Open waits for a bounded time.
	Break bool
	// Notice receives a message when Open breaks a lock or starts to wait, and when [File.Start] drops a
	// damaged tail.
	Notice func(message string)
}

// ErrLocked matches the error for a file whose lock was not released in time.
var ErrLocked = errors.New("is in use by another run")

const (
	// localWait is the wait for a holder on this machine. It covers a process that is just exiting, which
	// releases its lock.
	localWait = 5 * time.Second
	// remoteWait is the wait for a holder on another machine, which may have died. NFS 4 keeps a dead
	// machine's locks until its lease expires, which takes 90 seconds on a Linux server.
	remoteWait    = 2 * time.Minute
	retryInterval = 100 * time.Millisecond
)

// openLocked opens or creates the file at path, and locks it. Before it waits for the lock or breaks it, it
// calls check on the file, so that the wrong file is rejected at once.
func openLocked(ctx context.Context, path string, l Locking, check func(*os.File) error) (*os.File, error) {
	var waitStart time.Time
	for {
		file, err := openRegular(path, os.O_RDWR|os.O_CREATE)
		if err != nil {
			return nil, err
		}
		if tryLock(file) && isAt(file, path) {
			return file, nil
		}
		first := waitStart.IsZero()
		if first {
			waitStart, err = time.Now(), check(file)
		}
		if _ = file.Close(); err != nil { // it was only read
			return nil, err
		}

		h := readHolder(path)
		wait := localWait
		if h.isRemote() {
			wait = remoteWait
		}
		switch {
		case first && l.Break:
			if err := replaceWithCopy(ctx, path); err != nil {
				return nil, storageError{fmt.Errorf("%w (%v), and its copy has failed: %w", ErrLocked, h, err)}
			}
			l.Notice(fmt.Sprintf("%s was locked by %v; a copy has replaced it, to which that process cannot write", path, h))
			continue
		case first:
			l.Notice(fmt.Sprintf("%s is locked by %v; waiting for up to %.0f seconds", path, h, wait.Seconds()))
		case time.Since(waitStart) >= wait:
			return nil, fmt.Errorf("%w (%v); wait for that to end, or choose another file", ErrLocked, h)
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(retryInterval):
		}
	}
}

// isAt reports whether the open file is still the one at path.
func isAt(file *os.File, path string) bool {
	opened, err := file.Stat()
	if err != nil {
		return true // reading it will say what is wrong
	}
	named, err := os.Stat(path)
	return err == nil && os.SameFile(opened, named)
}

// replaceWithCopy breaks the lock on the file at path by replacing the file with a copy. The lock stays on the
// old file, which no longer has a name. If its holder is alive after all, the two runs write to different
// files.
func replaceWithCopy(ctx context.Context, path string) error {
	return outfile.Write(ctx, path, func(w io.Writer) error {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		_, err = io.Copy(w, file)
		return errors.Join(err, file.Close())
	})
}
