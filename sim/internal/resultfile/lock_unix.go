//go:build unix && !aix

package resultfile

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// tryLock locks file, and reports false if another process holds the lock. The lock lasts until the file is
// closed or the process ends. Any other failure counts as success, because some clusters' file systems have no
// locks, and that must not stop a run.
func tryLock(file *os.File) bool {
	return !errors.Is(unix.Flock(int(file.Fd()), unix.LOCK_EX|unix.LOCK_NB), unix.EWOULDBLOCK)
}
