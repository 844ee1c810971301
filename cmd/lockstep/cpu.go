package main

import (
	"cmp"
	"fmt"
	"runtime"
	"strings"

	"github.com/klauspost/cpuid/v2"
	"github.com/spf13/cobra"

	"github.com/lockstep/lockstep/cpufeat"
)

func cpuCommand(o *globalOptions) *cobra.Command {
	return &cobra.Command{
		Use:     "cpu",
		Short:   "Say which instruction set runs, and why",
		Example: "  lockstep cpu\n  lockstep cpu --isa go --json",
		RunE: func(command *cobra.Command, _ []string) error {
			report := newCPUReport(o.isa)
			return printReport(command, o, report, report.text())
		},
	}
}

// A cpuReport is the JSON of "lockstep cpu".
type cpuReport struct {
	ISA         string            `json:"isa"`
	Reason      string            `json:"reason"`
	CPU         string            `json:"cpu"`
	Platform    string            `json:"platform"`
	Available   []string          `json:"available"`
	Unavailable map[string]string `json:"unavailable"` // by ISA: why it cannot run
}

func newCPUReport(active cpufeat.ISA) cpuReport {
	r := cpuReport{
		ISA: active.String(), Reason: cpufeat.Reason(),
		CPU: cmp.Or(cpuid.CPU.BrandName, "unknown"), Platform: runtime.GOOS + "/" + runtime.GOARCH,
		Unavailable: map[string]string{},
	}
	for _, isa := range cpufeat.All() {
		if why := isa.Obstacle(); why != "" {
			r.Unavailable[isa.String()] = why
		} else {
			r.Available = append(r.Available, isa.String())
		}
	}
	return r
}

func (r cpuReport) text() string {
	var text strings.Builder
	fmt.Fprintf(&text, "CPU: %s (%s)\nLockstep uses %s, because %s.\n\n", r.CPU, r.Platform, r.ISA, r.Reason)
	for _, isa := range cpufeat.All() {
		state := "can run"
		if why, ok := r.Unavailable[isa.String()]; ok {
			state = "cannot run: " + why
		}
		fmt.Fprintf(&text, "%-7s %s\n", isa, state)
	}
	return text.String()
}
