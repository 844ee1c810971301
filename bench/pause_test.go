//go:build testkernels

package bench

import (
	"context"
	"math"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/lockstep/lockstep/cpufeat"
)

// BenchmarkPause collects garbage while every core runs one of the jobs in loads, and reports the lengths of the
// stop-the-world pauses, including the wait for each goroutine to stop. Go cannot preempt
// assembly or a memory copy, so a long stretch of either shows here.
func BenchmarkPause(b *testing.B) {
	for _, load := range loads {
		b.Run("load="+load.name, func(b *testing.B) {
			check(b, cpufeat.Use(cpufeat.Available()[0]))
			defer occupy(b, load.prepare)()
			var start debug.GCStats
			debug.ReadGCStats(&start)
			before := readPauses()
			for b.Loop() {
				time.Sleep(time.Millisecond) // gives the load its core back
				runtime.GC()
			}
			p := readPauses().since(before)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(p.total()), "pauses")
			b.ReportMetric(1e3*p.quantile(0.5), "median-ms")
			runtime.GC() // ends a collection that the load has begun
			longest := min(p.quantile(1), longestCollection(start.NumGC))
			b.ReportMetric(1e3*min(p.quantile(0.99), longest), "p99-ms")
			b.ReportMetric(1e3*longest, "longest-ms")
		})
	}
}

// longestCollection returns the maximum total pause of one collection, in seconds. It leaves out
// the process's first skip collections. The result bounds a single pause more tightly than the
// histogram's buckets, one of which straddles 5 ms. It is +Inf if Go no longer records all the collections.
func longestCollection(skip int64) float64 {
	var stats debug.GCStats
	debug.ReadGCStats(&stats)
	if stats.NumGC-skip > int64(len(stats.Pause)) {
		return math.Inf(1)
	}
	return slices.Max(stats.Pause[:stats.NumGC-skip]).Seconds()
}

// occupy prepares a job for each core, and repeats them all until stop is called.
func occupy(b *testing.B, prepare func() (job, error)) (stop func()) {
	jobs := make([]job, runtime.GOMAXPROCS(0))
	for i := range jobs {
		var err error
		jobs[i], err = prepare()
		check(b, err)
	}
	ctx, cancel := context.WithCancel(b.Context())
	var running sync.WaitGroup
	for _, work := range jobs {
		running.Go(func() {
			for ctx.Err() == nil {
				if err := work(ctx); err != nil && ctx.Err() == nil {
					b.Error(err)
					return
				}
			}
		})
	}
	return func() {
		cancel()
		running.Wait()
	}
}

// readPauses returns the pauses since the process began.
func readPauses() pauses {
	sample := []metrics.Sample{{Name: "/sched/pauses/total/gc:seconds"}}
	metrics.Read(sample)
	return pauses(*sample[0].Value.Float64Histogram())
}
