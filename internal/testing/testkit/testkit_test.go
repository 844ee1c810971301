package testkit

import "testing"

func TestProcessWideHelpersRejectAParallelTest(t *testing.T) {
	t.Parallel()
	for name, use := range map[string]func(*testing.T){
		"KeepISA":          KeepISA,
		"LeaveNoGoroutine": LeaveNoGoroutine,
		"NewGuard":         func(t *testing.T) { NewGuard(t, false) },
		"Replace":          func(t *testing.T) { Replace(t, new(int), 1) },
		"Check":            func(t *testing.T) { Check(t, nil) },
	} {
		t.Run(name, func(t *testing.T) { Panics(t, "t.Parallel", func() { use(t) }) })
	}
}
