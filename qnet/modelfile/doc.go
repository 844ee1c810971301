// Package modelfile reads a queueing network, and how to run it, from a TOML file.
//
// [Load] returns a [Study], whose scenarios and options go to [qnet.Compare]. The
// reference of the format is docs/reference/model-file.md, and examples/ has a file for each
// of its features.
//
// # Terms
//
//   - A setting is the text of one --set flag, such as station.desk.servers=4,5.
//   - A sweep runs every combination of the values of some keys. Each of those keys is a factor, and each
//     combination is a scenario. A change is a line of [sweep] or a setting.
//   - A keyword is a key that the format defines, and its letter case does not matter. Other keys are
//     the names of stations or classes, whose case does.
//   - A field is a value in the file, with its name for messages. A record is a field that is a table of
//     keywords. Both are in field.go.
//
// # How a file is read
//
// Start with load.go. It parses the file into a tree (internal/tree). For each scenario it applies the
// sweep and the settings to that tree (sweep.go, change.go), and reads a network from the result
// (network.go). A function that meets a bad value does not return an error. It panics with a
// diagnostic, which Load turns into its error (field.go, diagnostic.go).
//
// A table that names a CSV file is a source (source.go), and files.go reads each once. A column gives
// samples (samples.go), a sequence (sequence.go) or values by period (day.go). A column of timestamps
// is an arrival log (arrivallog.go), which is replayed (replay.go) or gives rates (logrates.go).
//
// # Adding a key
//
// First add the key to the list of its table in keys.go, and a top-level key to keyLocations too. Then
// read it in the file of that table:
//
//	[run]          run.go
//	[day]          day.go
//	[[station]]    station.go
//	[[class]]      class.go, with arrivals.go, input.go and route.go
//	format, title  load.go
//
// The reading takes a few lines, such as these for wait_target:
//
//	if f := t.get("wait_target"); f.given() {
//		s.WaitTarget = f.notNegative()
//	}
//
// Sweeps, --set and the suggestions for a misspelt key then work without more code, except that
// newChange, in change.go, must be told of a top-level key. If the key sets a new field of a
// [qnet.Network], package qnet must check it in validate.go, hash it in digest.go, and copy it into the
// model in build.go. To show it in the HTML report, add it to cmd/lockstep/internal/report/model.go.
// Lastly, describe the key in docs/reference/model-file.md.
//
// To let files name a distribution of package random, add one entry to families in
// distribution.go. The entry lists its keys too.
package modelfile
