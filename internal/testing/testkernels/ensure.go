package testkernels

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/lockstep/lockstep/cpufeat"
)

// parentISAsVariable names the environment variable in which a test binary tells the rebuilt one which ISAs it can run.
const parentISAsVariable = "LOCKSTEP_TEST_PARENT_ISAS"

// suggestion follows each error of Ensure.
const suggestion = "To run the tests without a second build, as an emulator and WebAssembly require, run\n" +
	"\tgo generate ./...\nand pass -tags " + tag + " to go test."

// stopSignals are the signals of a terminal, of kill, and of go test when its timeout has passed.
var stopSignals = []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGQUIT}

// Ensure makes sure that the tests run with the kernels of the sets. Call it from TestMain.
//
// In a binary built with the tag testkernels, it returns, or exits if checkSameCPU fails. In any other
// it never returns: it builds the package's tests again with the kernels, runs them with the same
// arguments, directory and standard streams, and exits with their status.
func Ensure(sets ...Set) {
	var status int
	var err error
	if tagged {
		if err = checkSameCPU(); err == nil {
			return
		}
	} else {
		status, err = rebuildAndRun(sets)
	}
	if err != nil {
		fmt.Fprintf(os.Stderr, "testkernels: %v\n%s\n", err, suggestion)
		status = 1
	}
	os.Exit(status)
}

// availableISAs lists the ISAs that this process can run.
func availableISAs() string {
	var names []string
	for _, isa := range cpufeat.Available() {
		names = append(names, isa.String())
	}
	return fmt.Sprint(names)
}

// checkSameCPU fails if this binary can run other ISAs than its parent, the binary that rebuilt and
// started it. That happens if go test -exec ran the parent in an emulator, which its children escape.
func checkSameCPU() error {
	want, got := os.Getenv(parentISAsVariable), availableISAs()
	if want != "" && want != got {
		return fmt.Errorf("the tests were started with the ISAs %s, but the rebuilt binary has %s", want, got)
	}
	return nil
}

// rebuildAndRun builds the running test binary again with the kernels of the sets, runs it, and returns its exit status.
func rebuildAndRun(sets []Set) (status int, err error) {
	flag.Parse() // TestMain has not done so, and logInputs reads a flag
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return 0, errors.New("the test binary does not record how it was built")
	}
	if testing.CoverMode() != "" {
		// go test shows a line that begins like this even if the tests pass.
		fmt.Printf("coverage: [not measured without -tags %s]\n", tag)
	}

	// From here on a signal must not end the process at once, which would leave the directory behind.
	ctx, stop := signal.NotifyContext(context.Background(), stopSignals...)
	defer stop()
	dir, err := os.MkdirTemp("", "lockstep-test-")
	if err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()

	m, err := findModule(ctx)
	if err != nil {
		return 0, fmt.Errorf("finding the module: %w", err)
	}
	g, err := m.generate(ctx, sets)
	if err != nil {
		return 0, fmt.Errorf("generating the kernels: %w", err)
	}
	binary, err := m.buildTest(ctx, dir, strings.TrimSuffix(info.Path, ".test"), g, configOf(info.Settings))
	if err != nil {
		return 0, fmt.Errorf("building the tests with their kernels: %w", err)
	}
	if status, err = runTests(ctx, binary); status != 0 || err != nil {
		return status, err
	}
	return 0, m.logInputs(g.sourceDirs)
}

// runTests runs a test binary as this one was run, passes signals on to it, and returns its exit
// status. It does not start the binary if ctx is done, as it is after an earlier signal.
func runTests(ctx context.Context, binary string) (status int, _ error) {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, stopSignals...)
	defer signal.Stop(signals)
	if ctx.Err() != nil {
		return 0, context.Cause(ctx)
	}
	command := exec.Command(binary, slices.DeleteFunc(slices.Clone(os.Args[1:]), isCoverageFlag)...)
	command.Stdin, command.Stdout, command.Stderr = os.Stdin, os.Stdout, os.Stderr
	command.Env = append(os.Environ(), parentISAsVariable+"="+availableISAs())
	if err := command.Start(); err != nil {
		return 0, fmt.Errorf("starting the rebuilt tests: %w", err)
	}
	ended := make(chan error)
	go func() { ended <- command.Wait() }()
	for {
		select {
		case s := <-signals:
			_ = command.Process.Signal(s) // fails if the tests have ended, and on Windows, where Ctrl-C reaches them directly
		case err := <-ended:
			if state := command.ProcessState; state != nil && state.Exited() {
				return state.ExitCode(), nil
			}
			fmt.Fprintln(os.Stderr, err) // names the signal, as go test would
			return 1, nil
		}
	}
}

// isCoverageFlag reports whether arg is a flag that only a binary built with -cover accepts.
func isCoverageFlag(arg string) bool {
	return strings.HasPrefix(arg, "-test.coverprofile=") || strings.HasPrefix(arg, "-test.gocoverdir=")
}

// logInputs adds directories of the module to the log in which go test learns which files a test
// has opened. The go command then drops a cached result when a file in one of them changes. Without
// this it would miss a change in the generator, which is no part of the test binary.
func (m module) logInputs(dirs []string) error {
	path := flag.Lookup("test.testlogfile").Value.String()
	if path == "" {
		return nil // the result is not cached
	}
	var lines strings.Builder
	for _, dir := range dirs {
		lines.WriteString("open " + filepath.Join(m.root, dir) + "\n")
	}
	log, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	_, err = log.WriteString(lines.String())
	return errors.Join(err, log.Close())
}
