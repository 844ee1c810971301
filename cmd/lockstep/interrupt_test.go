//go:build unix

package main

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// A signaller sends its process a signal soon after the first write. The tests overload a station,
// so that a warning is written after the signal handler is installed and just before the run.
type signaller struct {
	text   strings.Builder
	signal syscall.Signal
}

func (s *signaller) Write(p []byte) (int, error) {
	if s.text.Len() == 0 {
		time.AfterFunc(50*time.Millisecond, func() { _ = syscall.Kill(os.Getpid(), s.signal) })
	}
	return s.text.Write(p)
}

func TestSignalStopsARun(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
		dir := t.TempDir()
		args := strings.Fields(runShop + "--set station.till.servers=1 --set run.horizon=1e12 --path lanes --report " + filepath.Join(dir, "a.html"))
		var stdout strings.Builder
		stderr := signaller{signal: signal}
		status := run(args, &stdout, &stderr)
		if files, _ := os.ReadDir(dir); status != 1 || stdout.Len() > 0 || len(files) > 0 || !strings.Contains(stderr.text.String(), "interrupted after 0 of 8 replications") {
			t.Errorf("%v: status %d, output %q, error %q, files %v", signal, status, &stdout, &stderr.text, files)
		}
	}
}

func TestSignalStopsAPilot(t *testing.T) {
	args := strings.Fields("pilot testdata/shop.toml --set station.till.servers=1 --set run.horizon=1e12 --events 1000000")
	var stdout strings.Builder
	stderr := signaller{signal: syscall.SIGINT}
	if status := run(args, &stdout, &stderr); status != 1 || stdout.Len() > 0 || !strings.Contains(stderr.text.String(), "interrupted before") {
		t.Errorf("status %d, output %q, error %q", status, &stdout, &stderr.text)
	}
}
