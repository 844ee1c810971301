// Package statistic implements sim's Tally, Histogram, Counter and Level. It is compiled into
// kernels, except for merge.go and quantile_bins.go, which serve the runner and the estimators.
//
// A result file stores a digest of the model, which covers the names of these types' fields.
// Renaming a field would therefore stop existing files from resuming.
//
// An expression float64(x), where x is a float64 already, keeps Go from using a fused
// multiply-add. The results then have the same bits on every machine.
package statistic

//go:generate go tool unify -library
