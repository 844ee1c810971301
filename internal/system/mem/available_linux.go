package mem

import (
	"io/fs"
	"math"
	"os"
	"path"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

func available() free {
	root := os.DirFS("/")
	// Go maps its data in pieces of 4 MiB, and takes address space in arenas of 64. With cgo, a
	// new thread takes 8 MiB of both for its stack, and such an arena for the C library.
	const dataMargin, addressMargin = (2*4 + 2*8) << 20, (2*64 + 2*8) << 20
	return free{
		resident: min(systemFree(root), cgroupFree(root)),
		mapped:   min(underLimit(root, unix.RLIMIT_DATA, "VmData:", dataMargin), underLimit(root, unix.RLIMIT_AS, "VmSize:", addressMargin)),
	}
}

// underLimit returns the room under a limit such as ulimit sets, less a margin. The key
// is that of the process's status line with what it has used.
func underLimit(root fs.FS, resource int, key string, margin uint64) uint64 {
	var limit unix.Rlimit
	if unix.Getrlimit(resource, &limit) != nil || limit.Cur == unix.RLIM_INFINITY {
		return math.MaxUint64
	}
	used, _ := number(root, "proc/self/status", key)
	return minus(limit.Cur, used<<10+margin)
}

func systemFree(root fs.FS) uint64 {
	memory, ok := number(root, "proc/meminfo", "MemAvailable:")
	if !ok {
		return math.MaxUint64
	}
	swap, _ := number(root, "proc/meminfo", "SwapFree:")
	return (memory + swap) << 10
}

// cgroupFree returns the room under the tightest limit of the process's control
// group and its ancestors. Cached files do not count as used: the kernel drops them.
func cgroupFree(root fs.FS) uint64 {
	free := uint64(math.MaxUint64)
	membership, _ := fs.ReadFile(root, "proc/self/cgroup") // without it, no limit is known
	for line := range strings.Lines(string(membership)) {
		var mount, limitFile, usedKey string
		_, rest, _ := strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(rest, ":")
		switch controllers {
		case "":
			mount, limitFile, usedKey = "sys/fs/cgroup", "memory.max", "anon "
		case "memory":
			mount, limitFile, usedKey = "sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss "
		default:
			continue
		}
		for dir := path.Join(mount, group); strings.HasPrefix(dir, mount); dir = path.Dir(dir) {
			if limit, ok := number(root, path.Join(dir, limitFile), ""); ok {
				used, _ := number(root, path.Join(dir, "memory.stat"), usedKey)
				free = min(free, minus(limit, used))
			}
		}
	}
	return free
}

// number returns the number that follows key at the start of a line of a file.
func number(root fs.FS, name, key string) (uint64, bool) {
	text, err := fs.ReadFile(root, name)
	if err != nil {
		return 0, false
	}
	for line := range strings.Lines(string(text)) {
		if rest, ok := strings.CutPrefix(line, key); ok {
			digits, _, _ := strings.Cut(strings.TrimSpace(rest), " ")
			n, err := strconv.ParseUint(digits, 10, 64)
			return n, err == nil
		}
	}
	return 0, false
}
