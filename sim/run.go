package sim

import (
	"context"
)

// Run runs replications of a model, each of which starts as a copy of it.
//
// If the context is cancelled, Run returns within 100 ms, with the context's error and the
// replications that have finished. If a replication fails, it returns an [*Error] and the
// replications before that one. The error matches [ErrStorage] if [Options.Out] cannot be
// written, and [ErrMemory] if memory runs out. The result is nil only if the model, the
// options or the file Out are rejected.
func Run[M any, P Model[M]](ctx context.Context, model M, o Options) (*Result, error) {
	results, err := Compare[M, P](ctx, []Scenario[M]{{Model: model}}, o)
	if results == nil {
		return nil, err
	}
	return results[0], err
}

// Compare is [Run] for several scenarios, which share the lanes. Their results are
// in the same order.
func Compare[M any, P Model[M]](ctx context.Context, scenarios []Scenario[M], o Options) (Results, error) {
	e, err := newExperiment[M, P](scenarios, o)
	if err != nil {
		return nil, err
	}
	results, err := e.Run(ctx)
	return newResults(results), publicError(err)
}
