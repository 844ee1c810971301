package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"
)

func parallelCommand(o *options) *cobra.Command {
	return o.group("parallel", "Split one large run across cores, or predict whether that pays",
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
