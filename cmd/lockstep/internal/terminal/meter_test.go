package terminal

import (
	"testing"
	"time"
)

func TestTimeLeft(t *testing.T) {
	for remaining, want := range map[int]string{1: ", 1 s left", 450: ", 45 s left", 1800: ", 3 min left", 90_000: ", 2.5 h left"} {
		if got := timeLeft(2*time.Second, 20, remaining); got != want {
			t.Errorf("%d remain: got %q, want %q", remaining, got, want)
		}
	}
}
