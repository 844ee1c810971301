//go:build unix && !aix

package resultfile

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// tryLock reports false if somebody else has the file's lock. That lasts until the file is
// closed or the process ends. Some clusters' file systems have no locks, which must not stop a run.
func tryLock(file *os.File) bool {
	return !errors.Is(unix.Flock(int(file.Fd()), unix.LOCK_EX|unix.LOCK_NB), unix.EWOULDBLOCK)
}
