package modeldriver

import (
	"log"
	"time"
	_ "unsafe" // for go:linkname
)

// newChooser is the variable with which sim's own tests decide between the vector form and the pure-Go form. Its
// package is internal, so a scratch module cannot import it.
//
//go:linkname newChooser github.com/lockstep/lockstep/sim/internal/runner/chooser.New
var newChooser func(time.Duration) func(time.Duration, int64) (scalar bool)

// init makes the path sim.Faster change forms after every round. Timing would seldom do so in runs this short.
func init() {
	if newChooser == nil {
		log.Fatal("chooser.New has moved; update the directive above newChooser")
	}
	newChooser = func(time.Duration) func(time.Duration, int64) bool {
		scalar := false
		return func(time.Duration, int64) bool {
			scalar = !scalar
			return scalar
		}
	}
}
