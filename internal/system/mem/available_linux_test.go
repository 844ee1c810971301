package mem

import (
	"math"
	"testing"
	"testing/fstest"
)

func TestLinuxLimits(t *testing.T) {
	for name, c := range map[string]struct {
		files map[string]string
		want  uint64
	}{
		"nothing known": {nil, math.MaxUint64},
		"memory and swap": {map[string]string{
			"proc/meminfo": "MemTotal:  900 kB\nMemAvailable:     30 kB\nSwapFree:  2 kB\n",
		}, 32 << 10},
		"a parent's limit in cgroup v2": {map[string]string{
			"proc/self/cgroup":                  "0::/job/step\n",
			"sys/fs/cgroup/job/step/memory.max": "max\n",
			"sys/fs/cgroup/job/memory.max":      "1000\n",
			"sys/fs/cgroup/job/memory.stat":     "anon_thp 7\nanon 300\nfile 600\n",
		}, 700},
		"cgroup v1, already exceeded": {map[string]string{
			"proc/self/cgroup": "5:cpu:/other\n4:memory:/job\n",
			"sys/fs/cgroup/memory/job/memory.limit_in_bytes": "1000\n",
			"sys/fs/cgroup/memory/job/memory.stat":           "total_rss 1200\n",
		}, 0},
	} {
		root := fstest.MapFS{}
		for file, text := range c.files {
			root[file] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := min(systemFree(root), cgroupFree(root)); got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}
