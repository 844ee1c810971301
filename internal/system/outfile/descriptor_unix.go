//go:build unix

package outfile

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"

	"golang.org/x/sys/unix"
)

// descriptorPath matches a path that names a file descriptor. Its groups are the process id, if the path has
// one, and the descriptor's number.
var descriptorPath = regexp.MustCompile(`^(?:/dev|/proc/(\d+)(?:/task/\d+)?)/fd/(\d+)$`)

// openDescriptor opens the descriptor that a path names, as /dev/stdout and /dev/fd/3 do.
// It returns nil for any other path, and does not follow a link in the last element.
func openDescriptor(path string) (*os.File, error) {
	dir, name := filepath.Split(path)
	dir, _ = filepath.EvalSymlinks(dir + ".") // a missing directory holds no descriptor, so the error does not matter
	absolute, _ := filepath.Abs(filepath.Join(dir, name))
	match := descriptorPath.FindStringSubmatch(absolute)
	switch {
	case match == nil:
		return nil, nil
	case match[1] != "" && match[1] != strconv.Itoa(os.Getpid()): // another process's descriptor
		return os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	}
	number, err := strconv.Atoi(match[2])
	if err != nil || !isInheritedOutput(number) {
		return nil, fmt.Errorf("descriptor %s is not open for writing", match[2])
	}
	// Opening the path would create a second file offset, and writes through the two would overwrite each
	// other.
	duplicate, err := unix.Dup(number)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(duplicate), path), nil
}

// isInheritedOutput reports whether the parent process opened descriptor for writing. The test excludes the
// descriptors of Go's run time, which are all marked close-on-exec.
func isInheritedOutput(descriptor int) bool {
	flags, err := unix.FcntlInt(uintptr(descriptor), unix.F_GETFD, 0)
	if err != nil || flags&unix.FD_CLOEXEC != 0 {
		return false
	}
	mode, err := unix.FcntlInt(uintptr(descriptor), unix.F_GETFL, 0)
	return err == nil && mode&(unix.O_WRONLY|unix.O_RDWR) != 0
}
