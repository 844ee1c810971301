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

// available returns the headroom under the machine's free memory, the control group's limit and the rlimits.
func available(heapSize) headroom {
	root := os.DirFS("/")
	// Go maps its data in pieces of 4 MiB, and takes address space in arenas of 64 MiB. With cgo, a new thread
	// takes 8 MiB of both for its stack, and 64 MiB of address space for an arena of the C library.
	// Each margin is room for two stacks, and for two pieces of data or two arenas of either kind.
	const dataMargin, addressMargin = (2*4 + 2*8) << 20, (2*64 + 2*8) << 20
	return headroom{
		resident: min(systemFree(root), cgroupFree(root)),
		mapped:   min(roomUnderRlimit(root, unix.RLIMIT_DATA, "VmData:", dataMargin), roomUnderRlimit(root, unix.RLIMIT_AS, "VmSize:", addressMargin)),
	}
}

// roomUnderRlimit returns the bytes left under the rlimit for resource, minus margin. key starts the line of
// /proc/self/status that gives the amount in use, in KiB.
func roomUnderRlimit(root fs.FS, resource int, key string, margin uint64) uint64 {
	var limit unix.Rlimit
	if unix.Getrlimit(resource, &limit) != nil || limit.Cur == unix.RLIM_INFINITY {
		return math.MaxUint64
	}
	used, _ := readNumber(root, "proc/self/status", key)
	return subOrZero(limit.Cur, used<<10+margin)
}

// systemFree returns the bytes of available memory and free swap on the machine.
func systemFree(root fs.FS) uint64 {
	memory, ok := readNumber(root, "proc/meminfo", "MemAvailable:")
	if !ok {
		return math.MaxUint64
	}
	swap, _ := readNumber(root, "proc/meminfo", "SwapFree:")
	return (memory + swap) << 10
}

// cgroupFree returns the room under the tightest limit of the process's control
// group and its ancestors. Only anonymous memory counts as used, since Linux drops cached files.
// So the room is overstated by any shared memory and files in tmpfs.
func cgroupFree(root fs.FS) uint64 {
	tightest := uint64(math.MaxUint64)
	membership, _ := fs.ReadFile(root, "proc/self/cgroup") // without it, no limit is known
	for line := range strings.Lines(string(membership)) {
		var mount, limitFile, usedKey string
		_, rest, _ := strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(rest, ":")
		switch controllers {
		case "": // cgroup v2
			mount, limitFile, usedKey = "sys/fs/cgroup", "memory.max", "anon "
		case "memory": // cgroup v1
			mount, limitFile, usedKey = "sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss "
		default:
			continue
		}
		for dir := path.Join(mount, group); strings.HasPrefix(dir, mount); dir = path.Dir(dir) {
			if limit, ok := readNumber(root, path.Join(dir, limitFile), ""); ok {
				used, _ := readNumber(root, path.Join(dir, "memory.stat"), usedKey)
				tightest = min(tightest, subOrZero(limit, used))
			}
		}
	}
	return tightest
}

// readNumber returns the number that follows key at the start of a line of the named file, and whether it
// found one. An empty key selects the first line.
func readNumber(root fs.FS, name, key string) (uint64, bool) {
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
