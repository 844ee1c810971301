// Package modelfile reads a queueing network, and how to run it, from a TOML file.
//
// [Load] returns a [Study], whose scenarios and options go to [qnet.Compare]. The
// reference of the format is docs/reference/model-file.md, and examples/ has a file for each
// of its features.
//
// # How a file is read
//
// Start with load.go. It parses the file into a tree (internal/tree). For each scenario it applies the
// sweep and the settings to that tree (sweep.go, change.go), and reads a network from the result
// (network.go). A reader that meets a bad value panics with a diagnostic, which Load turns into its
// error (field.go, diagnostic.go).
//
// # Adding a key
//
// First add the key to the list of its table in keys.go. Then read it in the file of that table:
//
//	[run]          run.go
//	[day]          day.go
//	[[station]]    station.go
//	[[class]]      class.go, with route.go for routes
//	format, title  load.go
//
// The reading takes a few lines, such as these for wait_target:
//
//	if f := t.get("wait_target"); f.given() {
//		s.WaitTarget = f.notNegative()
//	}
//
// Sweeps, --set and the suggestions for a misspelt key then work without more code. If the key sets a new
// field of a [qnet.Network], package qnet must check it in validate.go and hash it in digest.go. Lastly,
// describe the key in docs/reference/model-file.md.
//
// A new distribution is one entry of families in distribution.go, which lists its keys too.
package modelfile
