package main

import (
	"github.com/spf13/pflag"

	"github.com/lockstep/lockstep/qnet/modelfile"
)

// modelFlags holds the flag --set, which overrides keys of a model file.
type modelFlags struct{ settings []string }

func (f *modelFlags) add(flags *pflag.FlagSet) {
	flags.StringArrayVar(&f.settings, "set", nil, "give a key of the file a value, or several to sweep over, as `KEY=V1,V2`; may be repeated")
}

// load reads the model file at path, with the settings applied.
func (f *modelFlags) load(path string) (*modelfile.Study, error) {
	study, err := modelfile.Load(path, f.settings...)
	if err != nil {
		return nil, badInput{err}
	}
	// Load leaves this nil if there are no warnings. JSON would print nil as null, and qnet
	// would take it as a request to compute the warnings again.
	study.Options.Warnings = append([]string{}, study.Warnings...)
	return study, nil
}
