// Command page measures this machine and updates docs/performance.md and the chart
// docs/plots/speed.svg. Run it at the root of a clone, on a quiet machine:
//
//	go run ./bench/page
//
// The page has one section for each ISA. The command replaces the sections of the ISAs that the
// machine can run, and copies the others from the page as it was. The text around the
// sections comes from page.md.tmpl; after editing that, run the command with -measure=false.
//
// The terms of the page and of this code:
//
//   - A hold deletes a queue's earliest event and inserts it again with a later time.
//   - A baseline is scalar Go that does the same work. A model's usual simulator is the baseline
//     written with container/heap and math/rand/v2.
//   - The zoo is the seven models of bench/zoo, and auto is the queue calendar.Auto.
//   - A trial times some cases that are compared with each other, and a round is one repetition
//     of a trial. The page shows the lowest time of all rounds.
//   - The port bound of an inner loop is the cycles that the CPU's execution ports need for it at
//     least. Finding it needs llvm-mc and llvm-mca on the PATH.
//
// Read measurements.go first for what is timed, section.go for how the figures become a
// section, and page.go for how the sections become the page.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"time"
)

func main() {
	log.SetFlags(0)
	log.SetPrefix("page: ")
	budget := flag.Duration("time", 4*time.Minute, "how long to repeat the timings; each runs at least once")
	docs := flag.String("docs", "docs", "the `directory` in which to update "+pageFile+" and "+chartFile)
	measure := flag.Bool("measure", true, "take new timings; if false, keep every section and rewrite only the text around them and the chart")
	flag.Parse()
	if err := run(context.Background(), *docs, *measure, *budget); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, docs string, measure bool, budget time.Duration) error {
	if _, err := os.Stat("bench/page"); err != nil {
		return fmt.Errorf("%w; run this at the root of a clone", err)
	}
	p, err := readPage(docs)
	if err != nil {
		return err
	}
	if measure {
		m := newMeasurements(thisMachine(), currentCommit())
		if err := m.take(ctx, budget); err != nil {
			return err
		}
		if err := p.replaceSections(m); err != nil {
			return err
		}
	}
	return p.write(docs)
}
