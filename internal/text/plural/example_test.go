package plural_test

import (
	"fmt"

	"github.com/lockstep/lockstep/internal/text/plural"
)

func ExampleCount() {
	fmt.Println(plural.Count(0, "event"), plural.Count(1, "event"), plural.Count(2, "class"), plural.Count(2, "switch"))
	// Output: 0 events 1 event 2 classes 2 switches
}
