package main

import (
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"
)

func parallelCommand(o *options) *cobra.Command {
	return o.group("parallel", "Split one large run across cores, or predict whether that pays",
		"  lockstep parallel cqn --workers 2\n  lockstep parallel trace circuit --out work.csv\n  lockstep parallel speculate work.csv",
		cqnCommand(o),
		workTraceCommand(o),
		speculateCommand(o),
		switchCommand(o),
		hypercubeCommand(o),
	)
}

// runFailure describes the error of a run that a signal can interrupt.
func runFailure(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		err = errors.New("interrupted before the run was complete")
	}
	return failure{err}
}

// fastest runs the rivals in turn, for some rounds, and keeps the result of each one's shortest run.
func fastest[K comparable, R any](rounds int, rivals []K, run func(K) (R, time.Duration, error)) (map[K]R, error) {
	results, times := map[K]R{}, map[K]time.Duration{}
	for range rounds {
		for _, rival := range rivals {
			result, elapsed, err := run(rival)
			if err != nil {
				return nil, err
			}
			if best, ok := times[rival]; !ok || elapsed < best {
				results[rival], times[rival] = result, elapsed
			}
		}
	}
	return results, nil
}
