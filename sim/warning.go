package sim

import (
	"errors"
	"slices"
)

// Warnings returns the warnings of all scenarios, without repeats.
func (rs Results) Warnings() []string {
	all, seen := []string{}, map[string]bool{}
	for _, r := range rs {
		for _, warning := range r.Warnings {
			if !seen[warning] {
				all, seen[warning] = append(all, warning), true
			}
		}
	}
	return all
}

// warn adds a warning that is known before the run, unless it is there already.
func (e *experiment) warn(warning string) {
	if !slices.Contains(e.Warnings, warning) {
		e.Warnings = append(slices.Clip(e.Warnings), warning)
	}
}

// savedWarnings returns the warnings that a result file cannot work out from its replications.
func (l *ledger) savedWarnings() []string {
	if l.rule == nil {
		return l.Warnings
	}
	return slices.Concat(l.Warnings, l.rule.warnings)
}

// sharedWarnings returns the warnings that every scenario has.
func (l *ledger) sharedWarnings() []string {
	warnings := slices.Clip(l.savedWarnings())
	if l.format1 {
		warnings = append(warnings, "a result file of format 1 lacks the denominators of ratios and the customers left at the end, so only histograms are pooled, "+
			"and any other ratio is the mean of each replication's own; to get them, run again with a new file")
	}
	if l.shortage != nil || l.failure != nil && errors.Is(l.failure, ErrMemory) {
		warnings = append(warnings, "the run has stopped early, as memory has run out")
	}
	return warnings
}

func inScenario(name string) string {
	if name == "" {
		return ""
	}
	return " (in scenario " + name + ")"
}
