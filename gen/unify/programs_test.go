package unify_test

import "testing"

func TestPrograms(t *testing.T) {
	t.Parallel()
	m := newModule(t)
	m.add(t, "programs")
	must(t, m.generate())
	names := m.addDriver(t)
	if len(names) < 120 {
		t.Fatalf("only %d marked functions were found", len(names))
	}
	m.expectNoMismatch(t, names)
}

func TestModels(t *testing.T) {
	skipUnlessFull(t)
	t.Parallel()
	m := newModule(t)
	m.add(t, "models")
	must(t, m.generate())
	names := m.addModelDriver(t)
	if len(names) < 5 {
		t.Fatalf("only %d marked models were found", len(names))
	}
	m.expectNoMismatch(t, names)
}

// expectNoMismatch runs the driver on each target. It fails if a function differs from its source, or
// panics on every input.
func (m module) expectNoMismatch(t *testing.T, names []string) {
	onEachTarget(t, func(t *testing.T, on target) {
		reports := m.drive(t, on, names)
		for _, r := range reports {
			if r.Mismatch != "" {
				t.Error(r.Mismatch)
			}
		}
		for _, name := range alwaysPanicking(t, reports) {
			t.Errorf("%s panics on every input, so it tests little", name)
		}
	})
}
