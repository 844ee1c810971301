package main

import (
	"fmt"
	"io"

	"github.com/spf13/pflag"

	"github.com/lockstep/lockstep/internal/text/escape"
	"github.com/lockstep/lockstep/qnet/modelfile"
)

// modelFlags change what a model file says.
type modelFlags struct{ settings []string }

func (f *modelFlags) add(flags *pflag.FlagSet) {
	flags.StringArrayVar(&f.settings, "set", nil, "give a key of the file a value, or several to sweep over, as `KEY=V1,V2`; may be repeated")
}

func (f *modelFlags) load(path string) (*modelfile.Study, error) {
	study, err := modelfile.Load(path, f.settings...)
	if err != nil {
		return nil, badInput{err}
	}
	// An empty list is one in JSON too, and spares qnet from checking the networks again.
	study.Options.Warnings = append([]string{}, study.Warnings...)
	return study, nil
}

func warn(w io.Writer, warnings []string) {
	for _, warning := range warnings {
		_, _ = fmt.Fprintln(w, "warning:", escape.Line(warning)) // which is no reason to stop
	}
}
