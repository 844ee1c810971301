package textfile

import (
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestReadRejectsPipesAndDevices(t *testing.T) {
	pipe := filepath.Join(t.TempDir(), "pipe")
	if err := syscall.Mkfifo(pipe, 0o600); err != nil {
		t.Fatal(err)
	}
	for _, path := range []string{pipe, "/dev/zero"} {
		if _, err := Read(path, 1); err == nil || !strings.Contains(err.Error(), "a pipe or a device") {
			t.Errorf("%s: %v", path, err)
		}
	}
}
