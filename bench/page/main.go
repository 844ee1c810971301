// Command page measures this machine and writes all of docs/performance.md. Run it at the
// root of a clone, on a quiet machine:
//
//	go run ./bench/page
//
// The bounds on the inner loops need llvm-mc and llvm-mca on the path.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"time"

	"github.com/lockstep/lockstep/bench/page/internal/mca"
)

func main() {
	log.SetFlags(0)
	log.SetPrefix("page: ")
	budget := flag.Duration("time", 4*time.Minute, "how long to repeat the timings; each runs at least once")
	out := flag.String("out", "docs/performance.md", "the `file` to write")
	flag.Parse()
	if err := run(*budget, *out); err != nil {
		log.Fatal(err)
	}
}

func run(budget time.Duration, out string) error {
	if _, err := os.Stat("bench/page"); err != nil {
		return fmt.Errorf("%w; run this at the root of a clone", err)
	}
	p := newPage(thisMachine())
	if mca.Installed() {
		if err := p.findBounds("."); err != nil {
			return err
		}
	} else {
		log.Print("llvm-mc or llvm-mca is not installed, so the page will have no port bounds")
	}

	dir, err := os.MkdirTemp("", "page")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir) //nolint:errcheck // it is the system's to clear at worst
	binary, err := buildBenchmarks(dir)
	if err != nil {
		return err
	}

	log.Print("collecting garbage under load")
	collections := 1 + int(budget/(10*time.Second)) // a count, as their times vary too much for package testing to foresee
	if err := p.benchmarks.run(binary, "Pause", fmt.Sprint(collections, "x")); err != nil {
		return err
	}
	log.Print("timing for ", budget)
	if p.Rounds, err = interleave(p.trials(binary), budget); err != nil {
		return err
	}
	text, err := p.render()
	if err != nil {
		return err
	}
	return os.WriteFile(out, text, 0o666)
}
