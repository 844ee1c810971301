//go:build testkernels

package bench

import (
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"
	"testing"
)

func TestKernel(t *testing.T) { t.Log(kernel) }

func TestExit(*testing.T) {
	dir, _ := os.Getwd()
	fmt.Fprintln(os.Stderr, "in", filepath.Base(dir))
	os.Exit(7)
}

func TestWait(*testing.T) {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, syscall.SIGTERM)
	fmt.Println("waiting")
	fmt.Println("got", <-signals)
}
