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

// available returns the bytes that this process can still get.
func available() uint64 {
	root := os.DirFS("/")
	free := min(systemFree(root), cgroupFree(root))
	// Batch systems often limit a job's address space. Go takes that in arenas,
	// and may reserve an extra one to align them.
	const arenas = 3 * 64 << 20
	var limit unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_AS, &limit) == nil {
		mapped, _ := number(root, "proc/self/status", "VmSize:")
		free = min(free, limit.Cur-min(limit.Cur, mapped<<10+arenas))
	}
	return free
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
				free = min(free, limit-min(limit, used))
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
