package sim

import (
	"context"
)

// SuggestWarmup makes a pilot run, and returns a warm-up after which a metric is in
// its steady state. The options need a Horizon. Their Warmup, Precision, Out and Shard are
// ignored, and the model's Finish does not run. The statistics restart in each
// of the windows described below, so the model's behaviour must not depend on them.
//
// It measures the metric in 500 equal windows, averages each over the replications,
// and applies MSER-5. The result is a whole number of hundredths of the horizon. It
// fails if it finds a drift in the second half. A mild drift needs some 20 replications to show.
func SuggestWarmup[M any, P Model[M]](ctx context.Context, model M, o Options, metric string) (float64, error) {
	o.Warmup, o.Precision, o.Shard = 0, Precision{}, Shard{}
	e, err := newExperiment[M, P]([]Scenario[M]{{Model: model}}, o)
	if err != nil {
		return 0, err
	}
	warmup, err := e.SuggestWarmup(ctx, metric)
	return warmup, publicError(err)
}
