//go:build unix

package testkernels

import (
	"bufio"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"
)

// A mockModule is a temporary module that contains a copy of this package, and the small
// stand-ins in testdata/module for the generator, for cpufeat and for package bench.
type mockModule struct {
	root string
	temp string // the directory for the temporary files of its tests
	env  []string

	generatorLog string // the file to which each run of the generator adds a line
}

func newMockModule(t *testing.T) mockModule {
	if testing.Short() {
		t.Skip("it builds programs")
	}
	t.Parallel()
	m := mockModule{root: t.TempDir(), temp: t.TempDir()}
	must(t, os.CopyFS(m.root, os.DirFS("testdata/module")))
	names, err := filepath.Glob("*.go")
	must(t, err)
	source, err := readFiles(".", names)
	must(t, err)
	must(t, source.write(filepath.Join(m.root, "internal/testing/testkernels")))
	must(t, files{"go.mod": []byte("module github.com/lockstep/lockstep\n\ngo 1.26.0\n"), "go.sum": nil}.write(m.root))
	m.backdate(t)

	// The kernels get a cache of their own, but Go keeps its usual build cache.
	goCache, err := run(t.Context(), ".", nil, "go", "env", "GOCACHE")
	must(t, err)
	home := t.TempDir()
	m.generatorLog = filepath.Join(home, "generator.log")
	m.env = []string{
		"GOCACHE=" + strings.TrimSpace(string(goCache)), "XDG_CACHE_HOME=" + home, "TMPDIR=" + m.temp,
		"GOWORK=off", "GENERATOR_LOG=" + m.generatorLog,
	}
	if runtime.GOOS == "darwin" { // where os.UserCacheDir ignores XDG_CACHE_HOME
		m.env = append(m.env, "HOME="+home)
	}
	return m
}

// backdate makes all files older, since go test caches no result that depends on a very new file.
func (m mockModule) backdate(t *testing.T) {
	then := time.Now().Add(-time.Hour)
	must(t, filepath.WalkDir(m.root, func(path string, _ os.DirEntry, err error) error {
		return errors.Join(err, os.Chtimes(path, then, then))
	}))
}

func (m mockModule) command(t *testing.T, program string, args ...string) *exec.Cmd {
	command := exec.CommandContext(t.Context(), program, args...)
	command.Dir = filepath.Join(m.root, "bench")
	command.Env = append(command.Environ(), m.env...)
	return command
}

// expect runs a command, and fails unless it has the exit status and prints all the parts.
func expect(t *testing.T, command *exec.Cmd, status int, parts ...string) {
	t.Helper()
	output, err := command.CombinedOutput()
	for _, part := range parts {
		if command.ProcessState.ExitCode() != status || !strings.Contains(string(output), part) {
			t.Fatalf("%s: got %v and the output\n%s\nwant the status %d and %q", command, err, output, status, part)
		}
	}
}

func TestEnsureRebuildsWhenAnInputChanges(t *testing.T) {
	m := newMockModule(t)
	goTest := func(parts ...string) {
		t.Helper()
		expect(t, m.command(t, "go", "test", "-vet=off", "-v", "-run=Kernel", "."), 0, parts...)
	}
	goTest("generator 1")
	goTest("generator 1", "(cached)")
	if names, err := findFiles(m.root, isGenerated); err != nil || names != nil {
		t.Errorf("the source tree contains %v, or the error is %v", names, err)
	}

	expect(t, m.command(t, "go", "test", "-vet=off", "-run=Kernel", "-coverprofile", filepath.Join(t.TempDir(), "profile"), "."), 0, "not measured")

	// This changes nothing in the first test binary, so go test must learn of it from the log.
	must(t, files{"cmd/unify/version.go": []byte("package main\n\nconst version = 2\n")}.write(m.root))
	m.backdate(t)
	goTest("generator 2")

	// An earlier go generate has left a stale file, and one that is no longer generated.
	must(t, files{
		"bench/lockstep_gen.go":      []byte("package bench\n\nconst kernel = \"stale\"\n"),
		"bench/lockstep_left_gen.go": []byte("//go:build testkernels\n\npackage bench\n\nconst kernel = \"left over\"\n"),
	}.write(m.root))
	goTest("generator 2")
}

func TestEnsureBehavesLikeTheTestBinary(t *testing.T) {
	m := newMockModule(t)
	binary := filepath.Join(t.TempDir(), "bench.test")
	expect(t, m.command(t, "go", "test", "-c", "-vet=off", "-tags=extra", "-o", binary), 0, "")

	expect(t, m.command(t, binary, "-test.v", "-test.run=Kernel|Extra"), 0, "generator 1", "PASS: TestExtraTag")
	expect(t, m.command(t, binary, "-test.run=Exit"), 7, "in bench")

	emulated := m.command(t, binary, "-test.run=Kernel")
	emulated.Env = append(emulated.Env, "EMULATED=1")
	expect(t, emulated, 1, "started with the ISAs [emulated]", "-tags testkernels")

	withoutGo := m.command(t, binary, "-test.run=Kernel")
	withoutGo.Env = append(withoutGo.Env, "PATH=")
	expect(t, withoutGo, 1, "go generate ./...")

	waiting := m.command(t, binary, "-test.run=Wait", "-test.timeout=5m")
	stdout, err := waiting.StdoutPipe()
	must(t, errors.Join(err, waiting.Start()))
	output := bufio.NewReader(stdout)
	if line, _ := output.ReadString('\n'); line != "waiting\n" {
		t.Fatalf("the test printed %q", line)
	}
	must(t, waiting.Process.Signal(syscall.SIGTERM))
	if line, _ := output.ReadString('\n'); line != "got terminated\n" || waiting.Wait() != nil {
		t.Errorf("after a signal the test printed %q, and ended with %v", line, waiting.ProcessState)
	}

	if left, err := os.ReadDir(m.temp); err != nil || len(left) > 0 {
		t.Errorf("the temporary files %v are left, or the error is %v", left, err)
	}
	if log, err := os.ReadFile(m.generatorLog); string(log) != "ran\n" {
		t.Errorf("the generator's log is %q, with the error %v; want one run, and then the cache", log, err)
	}
}
