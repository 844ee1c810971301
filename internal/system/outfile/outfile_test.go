package outfile

import (
	"context"
	"errors"
	"io"
	"os"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
)

func text(words string, result error) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, words)
		return errors.Join(err, result)
	}
}

func TestWholeOrNotAtAll(t *testing.T) {
	t.Chdir(t.TempDir())
	testkit.Must(t, Write(t.Context(), "a", text("old", nil)))
	testkit.Must(t, Check("a"))
	testkit.Must(t, Check("b"))
	if err := Write(t.Context(), "a", text("half", io.ErrShortWrite)); !errors.Is(err, io.ErrShortWrite) {
		t.Errorf("a failed write gives %v", err)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if err := Write(ended, "a", text("late", nil)); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled write gives %v", err)
	}
	data, _ := os.ReadFile("a")
	if files, _ := os.ReadDir("."); string(data) != "old" || len(files) != 1 {
		t.Errorf("the file has %q, and the directory %v", data, files)
	}
}

func TestLinksAreFollowed(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.Symlink("a", "link"); err != nil {
		t.Skip(err)
	}
	if !Same("link", "./a") || Same("link", "b") {
		t.Error("Same does not see through a link to a file that is yet to come")
	}
	testkit.Must(t, os.WriteFile("a", nil, 0o600))
	before, _ := os.Stat("a")
	testkit.Must(t, Write(t.Context(), "link", text("new", nil)))
	if after, _ := os.Stat("a"); after.Size() != 3 || after.Mode() != before.Mode() {
		t.Errorf("the target has %d bytes and the mode %v, want 3 and %v", after.Size(), after.Mode(), before.Mode())
	}
}
