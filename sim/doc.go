// Package sim runs replications of a discrete-event simulation, and gives
// confidence intervals for what they measure.
//
// A model is a struct with the state of one replication, and the methods of
// [Model]. [Run] and [Compare] take its parameters from a value of that struct. By
// itself a model runs as ordinary Go. If its type is marked //lockstep:unify, go generate
// runs the tool unify, which compiles the same source into kernels. These run many
// replications at once, one in each SIMD lane, with the same results. A run uses the
// lanes while they are faster than one replication at a time.
//
// # Fields
//
// Each replication starts from a copy of the given value, with slices and maps of
// its own. A run finds the fields of the following types by reflection, also in nested
// structs, arrays and slices:
//
//   - A [random.Stream] is seeded from the run's seed, the replication and its name.
//   - A [Tally], [Histogram], [Counter] or [Level] gives metrics under its name, and
//     restarts when the warm-up ends.
//   - A [Line], [PriorityLine], [Resource] or [Pool] grows as far as [Options.Limit].
//
// A field's name is the selector that reaches it, such as desks[2].wait. A struct tag may change it:
//
//	wait  sim.Tally `sim:"delay,sd,max"` // the metrics delay, delay.sd and delay.max
//	stock sim.Level `sim:"-"`            // no metric
//	rates *Table    `sim:",shared"`      // not copied
//	name  string    `sim:",label"`       // in an element of desks: desks.NAME.wait
//
// A pointer or channel that is not nil must be tagged as shared, as must an interface whose
// value has any reference. What is shared must only be read.
// So must package-level variables, what a map's keys point to, and what a function
// in a field has captured: replications run side by side, and in no fixed order.
//
// # Results
//
// What a replication measures depends on the model, the seed and its number. It does
// not depend on [Options.Path], the instruction set, the queue, or the number of workers
// or lanes. A model that is not generated, or is sent to the [Scalar] path, has Go's own
// arithmetic, so for it two things can differ between machines. Go may compile x*y + z to
// a fused multiply-add (unify -explain lists such lines), and converting a float to an integer
// type that cannot hold it has no defined result.
//
// [Metric.Preferred] gives the best estimate of a metric, and [Result.Warnings] say why it may mislead.
//
// A run can be interrupted, or split among machines. With [Options.Out] it carries on where an earlier one
// ended, and [Merge] joins the parts that [Options.Shard] has sent to other machines.
package sim

// The files of this package are its API. Their names say which part:
//
//	model_*.go    what a model uses while it runs; compiled into its kernels
//	run*.go       how to start a run
//	result*.go    what a run returns
//	bind.go       converts between the API's types and those of the internal packages
//
// The work is done in the folder internal:
//
//	compiled/     the rest of the kernels' source: the clock, the event list, statistics and containers
//	runner/       runs the kernels; its doc comment is the place to start
//	modelinfo/    finds a model's streams and statistics by reflection
//	estimate/     confidence intervals, and the stopping rule
//	resultfile/   the files in which runs are saved

//go:generate go tool unify -library
